"""`dynamics`: the model's one-year step, for users' own methods."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..calibration.district import CalibratedDistrict
from ..errors import InputError
from ..model.algebra import ARRAYS
from ..model.herd import classes_of
from ..model.simulation import by_shares, run_district, slaughter_shares, year_figures
from ..model.year import State
from ..notes import Note
from ..runs.arguments import ModelOptions, build_study, question
from ..runs.input_notes import first_district_notes, input_notes
from .projection import Array, project


@dataclass(frozen=True)
class Dynamics:
    """A calibrated district as a state and a step.

    Fields:
        state: Today's `herd`, `lichen_kg_ha` and `mated_share`. The herd is an array with the
            true number of animals in each class.
        classes: The sex and the age of each class.
        slaughter_shares, feed_kg: The decisions with which the district carries on in year 0.
        notes: The warnings and notes on the inputs.
    """

    state: State
    classes: tuple[tuple[str, int], ...]
    slaughter_shares: Array
    feed_kg: float
    notes: tuple[Note, ...]
    _calibrated: CalibratedDistrict

    def step(
        self,
        state: State,
        slaughter_shares: ArrayLike,
        feed_kg: ArrayLike,
        winter_factor: ArrayLike = 1,
        year: int = 0,
    ) -> tuple[State, dict[str, Array]]:
        """The state a year later, and the year's figures, such as `net_revenue_eur`.

        `slaughter_shares` is the share taken from each class next autumn. It and the herd have the
        classes on their first axis. Any further axes, and all other values, are cases that are
        broadcast together. `year` matters only with dated changes.
        """
        district, p = self._calibrated.district, self._calibrated.p
        herd = self._by_class("herd", state.herd)
        shares = self._by_class("slaughter_shares", slaughter_shares, most=1)
        lichen_kg_ha = _checked("lichen_kg_ha", state.lichen_kg_ha)
        mated_share = _checked("mated_share", state.mated_share)
        feed_kg = _checked("feed_kg", feed_kg)
        winter_factor = _checked("winter_factor", winter_factor)
        area_ha = district.lichen_pasture_ha
        opening = State(list(herd / area_ha), lichen_kg_ha, mated_share)
        decisions = by_shares([feed_kg], [shares])
        (done,) = run_district(opening, decisions, [winter_factor], district, p, ARRAYS, year)
        figures = year_figures(done, area_ha, p)
        *left, lichen_kg_ha, mated_share = np.broadcast_arrays(
            *done.following.herd, *done.following[1:]
        )
        return State(area_ha * np.array(left), lichen_kg_ha.copy(), mated_share.copy()), figures

    def _by_class(self, name: str, values: ArrayLike, most: float = np.inf) -> Array:
        numbers = _checked(name, values, most)
        if numbers.shape[:1] != (len(self.classes),):
            raise InputError(f"{name} must have the {len(self.classes)} classes on its first axis.")
        return numbers


def _checked(name: str, values: ArrayLike, most: float = np.inf) -> Array:
    numbers = np.asarray(values, dtype=float)
    if not ((numbers >= 0) & (numbers <= most)).all():
        allowed = "0 or more" if most == np.inf else f"from 0 to {most:g}"
        raise InputError(f"Every value of {name} must be {allowed}.")
    return numbers


@question()
def dynamics(district: str | int | None = None, **shared: Unpack[ModelOptions]) -> Dynamics:
    """Today's state of a calibrated district, and the function that steps states one year.

    It is the model that every command runs, for your own dynamic programming or simulation.
    """
    study = build_study(**shared, over_years=True)
    calibrated = study.one(district)
    start = calibrated.start()
    projection = project(calibrated, start)
    (first,) = projection.average_years([projection.reindeer])
    return Dynamics(
        start._replace(herd=projection.area_ha * np.array(start.herd)),
        classes_of(calibrated.p).names,
        np.array(slaughter_shares(first.autumn.herd, first.slaughter)),
        float(first.autumn.feed_kg),
        (*first_district_notes(study, district), *input_notes(study, "simulate", [calibrated])),
        calibrated,
    )
