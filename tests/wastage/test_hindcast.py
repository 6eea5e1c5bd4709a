import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.intervals import intervals_of
from reindeer_opt.model.values import Values
from reindeer_opt.wastage.compiled_hindcast import CompiledHindcast
from reindeer_opt.wastage.forms import form_of


def build(districts, form="linear", further=()):
    values = default_parameters()
    return CompiledHindcast(
        intervals_of(districts)[0], form_of(form, values, further), Values(values)
    )


def test_published_wastage_gives_the_reference_predictions(districts):
    predicted = build(districts).predict(np.array([0, 0.7, 5.7, 9.6]))
    assert predicted[[3, 7, 16]] == pytest.approx([430.8, 537.0, 111.0], abs=0.06)


@settings(max_examples=15, derandomize=True, deadline=None)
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
    assert build(districts, form).predict(np.array(wastage)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("form", "further", "at"),
    [
        ("constant", [], [0.5, 8]),
        ("proportional", [], [0.3, 2, 16, 4.5]),
        ("linear", ["lichen.intake_scale_kg_ha", "energy.need_mj"], [0.1, 0.7, 6, 9, 900, 0.8]),
    ],
)
def test_slopes_match_central_differences(districts, form, further, at):
    hindcast, at = build(districts, form, further), np.array(at)
    differences = [
        (hindcast.predict(at + step) - hindcast.predict(at - step)) / (2 * step.sum())
        for step in 1e-6 * np.diag(at)
    ]
    assert hindcast.jacobian(at) == pytest.approx(np.transpose(differences), rel=1e-5, abs=1e-5)


def test_a_wastage_of_zero_keeps_its_whole_slope(districts):
    hindcast = build(districts, "constant")
    at_zero, just_above = (hindcast.jacobian(np.array([w, 8.0])) for w in (0, 1e-9))
    assert at_zero == pytest.approx(just_above, rel=1e-6)
