"""Every command answers from one model: seeded properties, on made-up districts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from made_up import made_up_records

import reindeer_opt as ro
from reindeer_opt.advice.projection import project
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.input_notes import unused_by

BIOLOGIES = pytest.mark.parametrize("biology", ["foraging", "fed", "paper"])
SLAUGHTER = ["calves_slaughtered", "females_slaughtered", "males_slaughtered"]
FINNISH = {"economy.meat_price": 11.5, "economy.subsidy": 28.5, "practice.calf_carcass_kg": 19.5}
PAST_AND_FUTURE = [
    {"from_year": 2016, "district.pasture_rotation": True},
    {"from_year": 2029, "district_scale.lichen_pasture_ha": 0.8},
]


def as_totals(data):
    """The same records as the shipped ones are: totals only, and a survey after the last count."""
    (district,) = data.districts
    counts = [
        ro.HerdCount(
            count.year,
            count.reindeer_after_slaughter,
            count.adults_before_next_slaughter,
            count.calves_before_next_slaughter,
            traffic_predator_mortality_pct=2,
            uncounted_pct=0,
        )
        for count in district.full_counts[:-2]
    ]
    return ro.Dataset((replace(district, counts=tuple(counts)),))


CASES = {
    "a hard last winter, compensation and a permit": {
        "data": made_up_records(11, bad_winters=(2025,), compensation_eur=60, permitted_herd=5000),
        "parameters": FINNISH,
    },
    "rotation began, and pasture will be lost": {
        "data": as_totals(made_up_records(13, pasture_rotation=False)),
        "changes": PAST_AND_FUTURE,
    },
}


def alike(values):
    return pytest.approx(values, rel=0.005)


@BIOLOGIES
@pytest.mark.parametrize("case", CASES)
def test_every_command_gives_the_same_lichen_herd_slaughter_and_income(case, biology, tmp_path):
    given = CASES[case] | {"biology": biology}
    simulated = ro.simulate(years=11, runs=1, **given).rows
    brief = ro.brief(out=tmp_path / "brief.html", **given).tables["advice"]
    brief = brief.query("option == 'carry_on'").assign(
        slaughtered=lambda t: t[SLAUGHTER].sum(axis=1)
    )
    compared = ro.compare({"dear feed": {"economy.feed_price": 0.6}}, **given)
    planned = ro.plan(years=11, **given)
    for table in (
        brief,
        compared.tables["carrying_on"].query("scenario == 'today'"),
        planned.tables["carrying_on"],
    ):
        for column in ("lichen_kg_ha", "slaughtered", "net_revenue_eur"):
            assert list(table[column][:11]) == alike(list(simulated[column])), column

    capacity, lichen_kg_ha = ro.capacity(**given).rows.iloc[0], simulated["lichen_kg_ha"]
    assert capacity["final_lichen_kg_ha"] == alike(lichen_kg_ha[10])
    assert capacity["holding_herd_counted"] == alike(compared.rows["holding_herd_counted"][0])
    assert (
        capacity["start_lichen_year"]
        == simulated["calendar_year"][0]
        == planned.summary["start_year"]
    )
    steady = given | {"changes": given.get("changes", [])[:1]}
    for today_kg_ha in (
        capacity["start_lichen_kg_ha"],
        planned.rows["lichen_kg_ha"][0],
        ro.optimize(**steady).rows["observed_lichen_kg_ha"][0],
        ro.dynamics(**given).state.lichen_kg_ha,
    ):
        assert today_kg_ha == alike(lichen_kg_ha[0])


def test_todays_counted_herd_is_the_last_count_in_every_command():
    last = [
        district.counts[-1].reindeer_after_slaughter for district in ro.read_districts().districts
    ]
    for command in (ro.optimize, ro.capacity):
        assert list(command().rows["counted_reindeer"]) == pytest.approx(last)


@pytest.mark.parametrize("biology", ["foraging", "fed"])
@pytest.mark.parametrize("seed", range(20, 32))
def test_a_calibrated_first_year_repeats_the_recorded_slaughter(seed, biology):
    by_class = made_up_records(seed)
    recorded = np.mean([count.slaughter.total for count in by_class.districts[0].counts])
    for data in (by_class, as_totals(by_class)):
        first = ro.simulate(data=data, biology=biology, years=1, runs=1).rows
        assert first["slaughtered"][0] == pytest.approx(recorded, rel=0.05)


@BIOLOGIES
@pytest.mark.parametrize("seed", range(40, 43))
def test_at_no_interest_no_constant_herd_earns_more_than_the_optimum(seed, biology):
    given = {"data": made_up_records(seed), "biology": biology, "interest": 0}
    best = ro.optimize(**given).rows.iloc[0]
    calibrated = build_study(**given, over_years=True).one(None)
    projection = project(calibrated, calibrated.start(best["lichen_kg_ha"]))
    herds = best["reindeer"] * np.linspace(0.7, 1.1, 41)
    *_, earlier, last = map(projection.figures, projection.average_years([herds] * 150))
    keeps_the_lichen = last["lichen_kg_ha"] >= np.maximum(
        earlier["lichen_kg_ha"], calibrated.p["lichen.floor_kg_ha"]
    )
    most_eur = last["net_revenue_eur"][keeps_the_lichen].max()
    assert most_eur <= best["net_revenue_eur"]


WORSE = {
    "economy.meat_price": 9,
    "economy.feed_price": 0.6,
    "economy.animal_cost": 45,
    "predators.mortality": 0.03,
    "predators.calf_mortality": 0.1,
    "herd.calf_summer_mortality": 0.6,
    "herd.unrecorded_mortality": 0.1,
    "district_scale.lichen_pasture_ha": 0.9,
    "district_scale.arboreal_pasture_ha": 0.5,
    "district_scale.relative_growth": 0.9,
    "district_scale.infrastructure_pct": 2,
}


@pytest.mark.parametrize(("seed", "biology"), [(50, "foraging"), (51, "fed"), (52, "paper")])
def test_a_worse_price_loss_or_pasture_never_raises_the_income(seed, biology):
    given = {"data": made_up_records(seed), "biology": biology}
    scenarios = {"today": {}} | {name: {name: value} for name, value in WORSE.items()}
    changes = ro.compare(scenarios, **given).rows
    assert (changes[["income_change_eur", "present_value_change_eur"]] <= 0).all(axis=None)

    def incomes_eur(parameters):
        optimum = ro.optimize(**given, parameters=parameters, interest=0).rows["net_revenue_eur"]
        years = ro.simulate(**given, parameters=parameters, years=10, runs=1).rows
        return np.array([*optimum, *years["net_revenue_eur"]])

    usual_eur = incomes_eur({})
    for name, value in WORSE.items():
        assert (incomes_eur({name: value}) <= usual_eur + 0.01).all(), name


def other_value(entry):
    """A value in the range of a parameter that is not its default."""
    if entry.range is None:
        return next(choice for choice in entry.choices or (True, False) if choice != entry.value)
    low, high = entry.range
    if isinstance(entry.value, tuple):
        return tuple(min(0.9 * number + 0.01, high) for number in entry.value)
    if entry.whole:
        return (entry.value or 9) + 1
    if entry.value is None:
        return min(max(300, low), high)
    return 0.9 * entry.value if 0.9 * entry.value > low else (entry.value + min(0.01, high - low))


QUICK = {
    "optimize": {},
    "sweep": {"vary": {"economy.meat_price": [9]}},
    "sensitivity": {"samples": 2, "vary": {"economy.meat_price": [9, 11]}, "districts": [4]},
    "uncertainty": {"districts": [4], "draws": 2},
    "estimate": {"wastage": "constant"},
    "validate": {},
    "plan": {"years": 5, "parameters": {"start.state": "optimum"}},
    "simulate": {"years": 5, "runs": 5},
    "capacity": {},
    "compare": {"scenarios": {"dear feed": {"economy.feed_price": 0.6}}},
    "brief": {"force": True},
}


@pytest.mark.parametrize(
    ("command", "biology"),
    [*((command, "foraging") for command in QUICK), ("simulate", "paper"), ("capacity", "paper")],
)
def test_a_setting_that_is_said_to_have_no_effect_has_none(command, biology, tmp_path, monkeypatch):
    """All the parameters that the warning names are changed at once."""
    monkeypatch.chdir(tmp_path)
    several = command in ("estimate", "uncertainty", "sensitivity")
    data = ro.Dataset(ro.read_districts().select([4, 8, 11, 18, 19] if several else [4]))
    given = {
        "data": data,
        **QUICK[command],
        **({} if command == "estimate" else {"biology": biology}),
    }
    entries = default_parameters().entries
    idle = {name: other_value(entries[name]) for name in unused_by(command, given.get("biology"))}
    own = given.pop("parameters", {})
    changed, usual = (getattr(ro, command)(**given, parameters=p) for p in (own | idle, own))
    assert "no effect" in [note.subject for note in changed.notes]
    assert "no effect" not in [note.subject for note in usual.notes]
    for name, table in {"rows": usual.rows, **usual.tables}.items():
        pd.testing.assert_frame_equal({"rows": changed.rows, **changed.tables}[name], table)
