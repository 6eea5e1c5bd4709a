"""`reproduce`: run the study scripts, and set each published result beside ours."""

import runpy
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ...errors import InputError, unknown_name
from ...parallel import run_tasks
from ...parameters.reindeer import default_parameters
from ...results.result import Result
from ...shipped import shipped_path
from ...storage.record import run_record
from ...study import JOBS
from ...wording import Caution
from . import VIEW

_COLUMNS = ["study", "claim", "published", "ours", "calibrated", "note"]
_CALIBRATED = (
    "A calibrated result was a target when the model's values were chosen, so a match there "
    "validates nothing."
)
_RECONSTRUCTED = Caution(
    "The reindeer model's biology and prices are a reconstruction: the 2017 paper takes them from "
    "earlier papers and does not state them."
)


def reproduce(
    studies: str | Iterable[str] | None = None, *, jobs: int = JOBS, progress: bool = False
) -> Result:
    """Compute the published results of the named studies; by default, all on the 2017 paper.

    The studies of other sources, such as `seals`, run only when they are named.

    Arguments:
        studies: A study's name, or several. `reindeer-opt reproduce --help` lists them.

    Rows:
        study, claim: The study's name, and what is compared, with its unit.
        published, ours: The source's figure and ours. A study of our own has no published one.
        calibrated: Whether the figure was a target when the model's values were chosen.
        note: Why the two differ, or how ours was found.

    Summary:
        claims, calibrated_claims: The number of rows, and of calibrated ones.

    Table figure_1, figure_2, figure_3, figure_4, figure_5, figure_6 and figure_7:
        The data of the paper's figures. As in `estimate`, as in `optimize`, and:
        source, season, times_intake: Whose wastage it is, its season, and its size.
        observed_change_kg_ha, predicted_change_kg_ha: The change in lichen from 1995 to 2008.
        is_optimum: Whether the row is the best point of its curve.
        feed_price_eur_kg: The price below which intensive feeding leads.
        least, most: The range of a source's winter wastage, as a multiple of intake.

    Table table_2 and district_one:
        The fits of each version of the model, and of each reading of district 1's surveys. The
        tables of the other studies are named after them, and described in their scripts.
        version, reading: The version of the model, or the two surveys in kg/ha.
        ours_with_wastage_kept: The efficiency if the wastage is not fitted again.
    """
    of_the_paper, related = _scripts("studies"), _scripts("studies/related")
    known = of_the_paper | _scripts("studies/further") | related
    given = [studies] if isinstance(studies, str) else of_the_paper if studies is None else studies
    names = list(dict.fromkeys(str(name).replace("_", "-") for name in given))
    if not names:
        raise InputError("Name at least one study, or leave the choice out to get the paper's.")
    if faults := [unknown_name("study", name, known) for name in names if name not in known]:
        raise InputError(*faults)

    scripts = [known[name] for name in names]
    answers = run_tasks(_run, scripts, jobs=jobs, progress="Studies" if progress else None)
    claims, tables, failures, cautions = [], dict[str, pd.DataFrame](), [], []
    for name, answer in zip(names, answers, strict=True):
        if isinstance(answer, str):
            failures.append(f"The study {name}: {answer}")
            continue
        frames, caution = answer
        cautions += [Caution(caution)] if caution else []
        claims += frames.pop("claims").assign(study=name).to_dict("records")
        # Other papers have figures and tables of the same numbers.
        prefix = "" if name in of_the_paper else f"{name.replace('-', '_')}_"
        tables |= {prefix + table: frame for table, frame in frames.items()}
    rows = pd.DataFrame(claims, columns=_COLUMNS)
    return Result(
        rows=rows,
        summary={"claims": len(rows), "calibrated_claims": int(rows["calibrated"].sum())},
        run=run_record("reproduce", {"studies": names}, default_parameters()),
        tables=tables,
        notes=(
            *cautions,
            *([_CALIBRATED] if rows["calibrated"].any() else []),
            *([_RECONSTRUCTED] if set(names) - related.keys() else []),
        ),
        failures=tuple(failures),
        view=VIEW,
    )


def _scripts(folder: str) -> dict[str, Path]:
    paths = sorted(shipped_path(folder).glob("[!_.]*.py"))
    return {path.stem.replace("_", "-"): path for path in paths}


def _run(script: Path) -> tuple[dict[str, pd.DataFrame], str | None] | str:
    """A study's tables and its `CAUTION`, or why it stopped: one must not lose the others."""
    try:
        names = runpy.run_path(str(script))
        return dict(names["study"]()), names.get("CAUTION")
    except Exception as error:
        return f"{type(error).__name__}: {error}"
