"""`brief`: one district's page for its board."""

from dataclasses import replace
from typing import Unpack

import pandas as pd

from ...districts.records import Dataset
from ...errors import InputError, unknown_name
from ...estimation.biologies import FED, FITTED_BIOLOGIES, PAPER
from ...parameters.reindeer import unused_by
from ...parameters.scenario import PathArgument
from ...results.result import Result
from ...storage.atomic import page_target, write_file
from ...study.arguments import PathOptions, build_study, question
from ...study.notes import input_notes
from ..capacity.answer import compute_capacity
from ..validate.answer import compute_validate
from . import LANGUAGES, OUT
from .advice import can_plan, holding_by_lichen, outlook, with_advisory_defaults, within_bounds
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
    """Write a page that says what to slaughter this autumn, and what the next ten years bring.

    It shows both fitted biologies. It leads with `biology`, or else with the one that slaughters
    fewer females. Its plan has a steady income, changes the herd by at most 5% a year, and keeps
    to the permitted and the holding herd; `parameters` can change each. `language` is "en" or
    "fi". The rows are the leading plan's, and the summary has the page's opening `answers`.
    """
    if language not in LANGUAGES:
        raise InputError(unknown_name("language", str(language), LANGUAGES))
    target = page_target(out, OUT, force)
    leading = shared.get("biology")
    shared["biology"] = leading or FED
    asked = build_study(**shared, over_years=True)
    chosen = asked.one(district)
    if asked.parameters["start.state"] != "observed":
        raise InputError("A brief starts from today's herd, so start.state must be 'observed'.")
    study = replace(
        with_advisory_defaults(asked), dataset=Dataset(asked.dataset.select(chosen.name))
    )
    # The holding herd's interval draws on the errors of all the districts in the data.
    holding = compute_capacity(asked, chosen.name).rows.iloc[0] if chosen.surveys else None
    study = within_bounds(study, chosen, holding)

    biologies = [study.biology]
    if study.fitted(chosen):
        biologies += [each for each in FITTED_BIOLOGIES if each != study.biology]
    planned = biologies if can_plan(chosen, study.values(chosen)) else []
    found = study.run(outlook, [study.under(each) for each in planned], "Planning")
    outlooks = dict(zip(planned, found, strict=True))
    failures = [f"Under {name}: {each}" for name in outlooks for each in outlooks[name].failures]
    solved = {name: each for name, each in outlooks.items() if not each.failures}
    if leading is None:
        # Slaughtered females cannot be had back, so the plan that takes fewer is the safer advice.
        taken = {name: each.plan.rows["females_slaughtered"][0] for name, each in solved.items()}
        solved = {name: solved[name] for name in sorted(taken, key=taken.__getitem__)}
    facts = Facts(
        chosen,
        study,
        asked,
        solved,
        bool(failures),
        holding,
        None if chosen.surveys else holding_by_lichen(study, chosen),
        compute_validate(study).rows.iloc[0] if chosen.surveys and chosen.counts else None,
    )
    page, answers = render(facts, language)
    write_file(target, page.encode(errors="replace"), force=force)

    notes = input_notes(asked, [chosen], unused_by("brief"))
    if study.biology == PAPER:
        notes.append("The page uses only the paper biology, as you asked, and none that is fitted.")
    plans = [each.plan.rows for each in solved.values()]
    return Result(
        plans[0] if plans else pd.DataFrame(),
        {"path": str(target), "district": chosen.name, "language": language, "answers": answers},
        study.record("brief", {"language": language}, [chosen]),
        {f"constant_herds_{name}": each.herds for name, each in solved.items()}
        | {f"plan_{name}": each.plan.rows for name, each in solved.items()},
        tuple(notes),
        tuple(failures),
    )
