"""200 districts against 20: ten copies of each shipped one, every copy answered afresh."""

from dataclasses import replace

import numpy as np

import reindeer_opt
from reindeer_opt import Dataset, read_districts

COMPARED = {
    "optimize": "reindeer",
    "validate": "forecast_calves_per_adult",
    "capacity": "holding_herd",
}


def prepare(question: str) -> None:
    """Do what is done once in a process, which would otherwise flatter the ratio."""
    getattr(reindeer_opt, question)(1)


def _answers(question: str, copies: int) -> np.ndarray:
    shipped = read_districts().districts
    many = [replace(each, name=f"{each.name}-{n}") for n in range(copies) for each in shipped]
    result = getattr(reindeer_opt, question)(data=Dataset(tuple(many)))
    return result.rows[COMPARED[question]].to_numpy()[-len(shipped) :]


def baseline(question: str) -> np.ndarray:
    """200 districts."""
    return _answers(question, 10)


def ours(question: str) -> np.ndarray:
    """20 districts."""
    return _answers(question, 1)
