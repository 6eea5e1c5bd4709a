from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reindeer_opt import Dataset, InputError, estimate, hindcast, parameter_table
from reindeer_opt.inputs.parameters.reindeer import WASTAGE_LINES, default_parameters
from reindeer_opt.model.intervals import intervals_of
from reindeer_opt.model.values import Values
from reindeer_opt.wastage.compiled_hindcast import CompiledHindcast
from reindeer_opt.wastage.forms import form_of, grazing_parameters

PREDICTED = "predicted_lichen_kg_ha"


def build(districts, form="linear", further=()):
    values = default_parameters()
    return CompiledHindcast(
        intervals_of(districts)[0], form_of(form, values, further), Values(values)
    )


def test_published_wastage_gives_the_reference_predictions():
    rows = hindcast([4, 8, 17])
    assert list(rows[PREDICTED]) == pytest.approx([430.8, 537.0, 111.0], abs=0.06)
    assert list(rows["observed_lichen_kg_ha"]) == [409, 603, 102]


@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    wastage=st.tuples(st.floats(0, 2), st.floats(0, 2), st.floats(0, 15), st.floats(0, 15)),
    form=st.sampled_from(["linear", "proportional"]),
)
def test_agrees_with_the_equations_written_out(districts, hindcast_by_hand, wastage, form):
    expected = [
        hindcast_by_hand(
            each, each.surveys[0].lichen_kg_ha, range(1995, 2008), wastage, form == "proportional"
        )
        for each in districts
    ]
    assert build(districts, form).predict(np.array(wastage))[0] == pytest.approx(expected, rel=1e-9)
    values = dict(zip(WASTAGE_LINES, wastage, strict=True))
    values["wastage.proportional_share"] = float(form == "proportional")
    rows = hindcast(data=Dataset(districts), parameters=values)
    assert list(rows[PREDICTED]) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("form", "further", "at"),
    [
        ("constant", [], [0.5, 8]),
        ("proportional", [], [0.3, 2, 16, 4.5]),
        ("linear", ["lichen.intake_scale_kg_ha", "energy.need_mj"], [0.1, 0.7, 6, 9, 900, 0.8]),
    ],
)
def test_slopes_match_central_differences(districts, form, further, at):
    compiled, at = build(districts, form, further), np.array(at)
    differences = [
        (compiled.predict(at + step)[0] - compiled.predict(at - step)[0]) / (2 * step.sum())
        for step in 1e-6 * np.diag(at)
    ]
    assert compiled.predict(at)[1] == pytest.approx(np.transpose(differences), rel=1e-5, abs=1e-5)


def test_a_wastage_of_zero_keeps_its_whole_slope(districts):
    compiled = build(districts, "constant")
    at_zero, just_above = (compiled.predict(np.array([w, 8.0]))[1] for w in (0, 1e-9))
    assert at_zero == pytest.approx(just_above, rel=1e-6)


def test_intervals_of_unlike_lengths_run_side_by_side(planted):
    rows = hindcast(data=planted({1997: [0, 0.7, 5.7, 9.6], 2008: [0, 0.7, 5.7, 9.6]}))
    assert list(rows["year"] - rows["from_year"]) == [2, 11] * 20
    assert list(rows[PREDICTED]) == pytest.approx(list(rows["observed_lichen_kg_ha"]))


def test_unrecorded_feed_spares_lichen_as_recorded_feed_does(districts, hindcast_by_hand):
    fed = replace(districts[3], feeding_kg_per_reindeer=districts[3].feeding_kg_per_reindeer + 60)
    expected = hindcast_by_hand(fed, 1606, range(1995, 2008), [0, 0.7, 5.7, 9.6])
    rows = hindcast(4, parameters={"herd.unrecorded_feed_kg": 60})
    assert rows[PREDICTED][0] == pytest.approx(expected)


def test_a_process_that_asks_for_a_column_gets_each_districts_own(districts, hindcast_by_hand):
    def wastage(season, slope_deg, per_degree=1.0):
        return per_degree * slope_deg * (0.1 if season == "winter" else 1)

    made = []
    for slope, district in enumerate(districts[3:9], start=4):
        first, last = district.surveys
        lines = np.repeat([0.13 * slope, 1.3 * slope], 2)
        lichen = hindcast_by_hand(district, first.lichen_kg_ha, range(1995, 2008), lines)
        surveys = first, replace(last, lichen_kg_ha=lichen)
        made.append(replace(district, surveys=surveys, other_columns={"slope_deg": slope}))
    given = {"data": Dataset(tuple(made)), "processes": {"wastage": wastage}}
    fit = estimate(**given)
    assert fit.summary["wastage.per_degree"] == pytest.approx(1.3)
    rows = hindcast(wastage=fit, **given)
    assert list(rows[PREDICTED]) == pytest.approx(list(rows["observed_lichen_kg_ha"]))


def test_what_is_left_out_is_told(districts):
    one_survey = replace(districts[0], surveys=districts[0].surveys[:1])
    data = Dataset((one_survey, districts[1]))
    with pytest.warns(UserWarning, match="District 1 is left out"):
        assert list(hindcast(data=data)["district"]) == ["2"]
    with pytest.raises(InputError, match="fewer than two surveys"):
        hindcast(1, data=data)
    with pytest.warns(UserWarning, match="economy.meat_price has no effect"):
        hindcast(2, parameters={"economy.meat_price": 3})
    from_today = [{"from_year": 0, "lichen.growth_factor": 2}]
    with pytest.warns(UserWarning, match="growth_factor from today has no effect"):
        hindcast(2, changes=from_today)
    assert "no effect" in {note.subject for note in estimate(changes=from_today).notes}


@pytest.mark.filterwarnings("ignore:.*has no effect")
def test_the_grazing_parameters_are_those_that_move_a_hindcast(districts):
    data, p = Dataset(districts[9:13]), default_parameters()
    usual, moving = hindcast(data=data)[PREDICTED], []
    for name in parameter_table().rows["name"]:
        if isinstance(p[name], float) and not name.startswith("district"):
            low, high = p.entries[name].range
            other = p[name] + 0.1 * (min(high, 2 * p[name] + 1) - p[name] or low - p[name])
            if not hindcast(data=data, parameters={name: other})[PREDICTED].equals(usual):
                moving.append(name)
    assert moving == grazing_parameters(p)
