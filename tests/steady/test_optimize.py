import pickle

import pytest

from reindeer_opt import optimize
from reindeer_opt.notes import warnings_among
from reindeer_opt.runs.arguments import build_study

FLOOR = "lichen.floor_kg_ha"


@pytest.fixture(scope="module")
def first():
    return optimize()


def named_in(result, subject):
    notes = [note for note in result.notes if note.subject == subject]
    lists = [note.partition(":")[0].split(" ", 1)[1] for note in notes]
    return {name for names in lists for name in names.split(", ")}


def test_a_first_run_has_few_words_of_warnings(first):
    assert first.ok
    assert 0 < sum(len(f"Warning: {note}".split()) for note in warnings_among(first.notes)) <= 70


def test_today_is_the_calibrated_district(first):
    calibrated = build_study().calibrated(None)
    assert list(first.rows["observed_lichen_kg_ha"]) == [each.lichen_kg_ha for each in calibrated]
    assert list(first.rows["observed_reindeer"]) == [each.reindeer for each in calibrated]


def test_thin_lichen_is_not_grazed_thinner_and_the_floor_is_named_where_it_binds(first):
    rows = first.rows.set_index("district")
    floors = rows["observed_lichen_kg_ha"].clip(50, 300)
    assert (rows["lichen_kg_ha"] > 0.9999 * floors).all()
    assert named_in(first, FLOOR) == set(rows.index[rows["lichen_kg_ha"] < 1.0001 * floors])
    assert optimize(11, parameters={FLOOR: 50}).rows["lichen_kg_ha"][0] < floors["11"]


# The optima of a separate prototype, whose calibration was a rougher one.
@pytest.mark.parametrize(
    ("name", "reindeer", "lichen_kg_ha"),
    [("2", 6650, 71), ("4", 2820, 565), ("11", 5410, 141), ("12", 8490, 256), ("18", 11840, 572)],
)
def test_calibrated_optima(first, name, reindeer, lichen_kg_ha):
    row = first.rows.set_index("district").loc[name]
    assert [row["reindeer"], row["lichen_kg_ha"]] == pytest.approx(
        [reindeer, lichen_kg_ha], rel=0.08
    )


def test_the_best_lichen_rests_on_free_food_only_where_that_was_fitted(first):
    assert named_in(first, "free food") & {"2", "4", "11", "18"} == {"2", "11"}
    bought = optimize([2, 11], biology="fed")
    assert not named_in(bought, "free food")
    assert (bought.rows["lichen_kg_ha"] > 500).all()


def test_predators_cost_the_revenue_that_is_lost_and_their_compensation_is_no_subsidy():
    hunted = {"predators.mortality": 0.03, "predators.female_compensation": 500}
    spared, row = (optimize(4, parameters=values).rows.iloc[0] for values in ({}, hunted))
    cost_eur = spared["net_revenue_eur"] - row["net_revenue_eur"]
    assert row["predation_cost_eur"] == pytest.approx(cost_eur)
    assert row["subsidy_eur"] == 0 < row["compensation_eur"]
    unpaid_eur = row["predation_cost_before_compensation_eur"]
    assert unpaid_eur == pytest.approx(cost_eur + row["compensation_eur"])


def test_a_herd_that_is_its_own_limit_is_not_overstocked(first):
    observed = first.rows["observed_reindeer"].iloc[17]
    limits = {"limits.min_herd": observed, "limits.max_herd": observed}
    result = pickle.loads(pickle.dumps(optimize(18, parameters=limits)))
    assert result.rows["reindeer"][0] == pytest.approx(observed)
    assert not result.rows["overstocked"][0]


def test_a_least_herd_is_at_least_one_animal():
    values = {"limits.min_herd": 0.001, "economy.meat_price": 2}
    assert optimize(11, parameters=values).rows["reindeer"][0] == pytest.approx(1)
