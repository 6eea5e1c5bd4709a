"""`brief`: one district's page for its board."""

from collections.abc import Iterator
from typing import Unpack

import pandas as pd

from ...districts.records import District
from ...errors import InputError, unknown_name
from ...estimation.biologies import FORAGING, PAPER
from ...parameters.reindeer import unused_by
from ...parameters.scenario import PathArgument
from ...results.result import Result
from ...storage.atomic import page_target, write_file
from ...study.arguments import PathOptions, build_study, question
from ...study.notes import first_district_notes, input_notes
from ...study.practice import usual_value_notes, with_advisory_limits
from ...study.study import Study
from ...wording import Caution
from . import LANGUAGES, OUT, REBUILD, VIEW
from .advice import Advice, advise, option_table
from .page import Facts, render


@question(biology=None)
def brief(
    district: str | int | None = None,
    *,
    language: str = LANGUAGES[0],
    out: PathArgument = OUT,
    force: bool = False,
    **shared: Unpack[PathOptions],
) -> Result:
    """Write a page for a district's board: the winter herd to keep, and what to slaughter.

    The advice keeps the district's recorded practice and changes only the size of the herd. It
    moves towards the holding herd by at most 5% a year, never exceeds the permitted herd, and grows
    only if that pays and the lichen very likely holds. Beside it stand carrying on and rebuilding
    the lichen. The recorded feed is taken as true (the `foraging` biology) unless `biology` names
    another. Nothing is optimized. The slaughter and the money are those of the counted animals.

    Arguments:
        district: The district's name or number. Default: the first.
        language: "en" or "fi".
        out: The page's file, whose name ends in .html, or a folder for brief.html.
        force: Whether to replace an earlier page.

    Rows:
        The advice in average years. There are none without a herd count. As in `plan`, and:
        year: Years from the last count, 0 to 10. From year 10 the herd is kept level.
        slaughtered, calves_slaughtered, females_slaughtered, males_slaughtered: Counted animals
            slaughtered in the autumn that closes the year.
        net_revenue_eur, carry_on_net_revenue_eur: Income less costs of the counted herd, in €,
            under the advice and when carrying on.

    Summary:
        path: The page that was written.
        district, language: Those of the page.
        answers: The page's opening answers, as plain text.

    Table advice:
        Each option in average years, in whole counted animals. The year, the
        slaughter, the feed, the lichen and the net revenue are as in the rows.
        option: `carry_on`, `advised` or `rebuild`. Rebuilding needs a lichen survey.
        winter_herd: The herd that starts the year.

    Table herd_balance:
        How each winter herd becomes the next, in whole counted animals.
        lost: Winter animals that the next round-up does not find. It is negative where the
            records show more adults at the round-up than were in the winter herd.
        calves_counted: The calves at the round-up.
        herd_left: The next winter herd.

    Table income:
        Each option's net revenue by source, in € a year.
        meat_eur: Meat sold.
        subsidy_eur: The subsidy, with any compensation for losses to predators.
        feed_cost_eur: Feed bought.
        other_costs_eur: Herding, slaughter and the pasture's fixed cost.

    Table options:
        The page's comparison. Herd and lichen are those of year 10, and money is the mean of years
        0 to 9. The risks come from random years on every draw of the pasture's fit.
        later_net_revenue_eur: The net revenue of year 10, when no animals are sold off or spared.
        chance_of_loss: The chance of a negative net revenue in at least one of the ten years.
        worst_year_eur: The median of the lowest net revenue in the ten years, in €.
        chance_lichen_holds: The chance that year 10 has at least today's lichen, and after any
            dated changes a herd that today's lichen can bear.
        lichen_kg_ha_low, lichen_kg_ha_high: The lichen of year 10 is between these in 80% of runs.

    Table plan_foraging:
        The rows under `foraging`. Each biology that was used has such a table.

    Table plan_fed:
        The rows under `fed`, where the herd gets feed that the records do not show.

    Table constant_herds_foraging:
        Other winter herds, reached at the first slaughter or as fast as the calves allow.
        herd, counted_herd: The herd aimed at, corrected for uncounted animals and as counted.
        lichen_kg_ha: The lichen of year 10.
        mean_revenue_eur, last_revenue_eur: The mean net revenue of years 0 to 9, and that of
            year 9, in €.
        feed_kg: The feed for one animal in year 9.

    Table constant_herds_fed:
        The same under `fed`.
    """
    if language not in LANGUAGES:
        raise InputError(unknown_name("language", str(language), LANGUAGES))
    target = page_target(out, OUT, force)
    shared["biology"] = shared.get("biology") or FORAGING
    given = build_study(**shared, over_years=True)
    chosen, p = given.one(district), given.parameters
    if p["start.state"] != "observed":
        raise InputError("A brief starts from today's herd, so start.state must be 'observed'.")
    if (p["plan.lichen_target_kg_ha"] is None) != (p["plan.lichen_target_year"] is None):
        raise InputError("Set both plan.lichen_target_kg_ha and plan.lichen_target_year, or none.")
    study = with_advisory_limits(given, chosen)

    today = p["start.reindeer"] or chosen.observed_reindeer(p["herd.least_uncounted_share"])
    studies = filter(None, (study, study.other_biology([chosen])))
    versions = {each.biology: advise(each, chosen, today) for each in studies} if today else {}
    advice = versions.get(study.biology)
    tables = advice.tables() | {"options": option_table(advice)} if advice else {}
    for biology, each in versions.items():
        tables |= {
            f"constant_herds_{biology}": each.constant_herds,
            f"plan_{biology}": each.as_plan(),
        }
    page, answers = render(Facts(chosen, study, given, versions, tables.get("options")), language)
    write_file(target, page.encode(errors="replace"), force=force)

    notes = first_district_notes(study, district)
    notes += input_notes(study, [chosen], unused_by("brief"), herd=False)
    return Result(
        advice.as_plan() if advice else pd.DataFrame(),
        {"path": str(target), "district": chosen.name, "language": language, "answers": answers},
        study.record("brief", {"language": language}, [chosen]),
        tables,
        (*notes, *_notes(study, chosen, advice)),
        view=VIEW,
    )


def _notes(study: Study, district: District, advice: Advice | None) -> Iterator[str]:
    if study.biology == PAPER:
        yield Caution("Under the paper biology, the page learns nothing from the lichen surveys.")
    if advice is None:
        return
    yield from usual_value_notes(study, district, advice.projection.practice)
    if REBUILD in advice.options.herds and not advice.options.rebuilding_aim[1]:
        yield Caution(
            "Even a tenth of the herd would not rebuild the lichen to its target in time, so that "
            "option makes only its usual cut (advice.rebuilding_cut)."
        )
