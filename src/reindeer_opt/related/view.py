"""How a related model's run is shown."""

from types import ModuleType

from ..results.result import Result
from ..results.view import View


def _figures() -> ModuleType:
    from . import figures

    return figures


def _conclusion(result: Result) -> str:
    population = result.rows.groupby("year")["population"].mean()
    runs = result.run["arguments"]["runs"]
    return (
        f"{f'On average over {runs:,} runs, the' if runs > 1 else 'The'} population goes from "
        f"{population.iloc[0]:,.0f} in year {population.index[0]} to {population.iloc[-1]:,.0f} in "
        f"year {population.index[-1]}. Its mean is {population.mean():,.0f}."
    )


VIEW = View(conclusion=_conclusion, figures=_figures)
