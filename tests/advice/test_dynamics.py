import numpy as np
import pytest

import reindeer_opt as ro


@pytest.fixture(scope="module")
def model():
    return ro.dynamics(11)


def test_stepping_an_optimum_with_its_own_decisions_leaves_it_where_it_is(model):
    optimum = ro.optimize(11)
    row, classes = optimum.rows.iloc[0], optimum.tables["classes"]
    herd, taken = classes["reindeer"].to_numpy(), classes["slaughtered"].to_numpy()
    shares = np.divide(taken, herd + taken, out=np.ones(30), where=herd + taken > 0).clip(0, 1)
    state = model.state._replace(herd=herd, lichen_kg_ha=row["lichen_kg_ha"])
    state = state._replace(mated_share=model.step(state, shares, 0)[0].mated_share)
    state = state._replace(mated_share=model.step(state, shares, 0)[0].mated_share)
    following, figures = model.step(state, shares, row["feed_kg_per_reindeer"])
    assert following.herd == pytest.approx(herd, abs=0.5)
    assert following.lichen_kg_ha == pytest.approx(row["lichen_kg_ha"], rel=1e-4)
    assert figures["net_revenue_eur"] == pytest.approx(row["net_revenue_eur"], rel=1e-3)


def test_todays_decisions_give_the_first_year_of_carrying_on(model):
    rows = ro.simulate(11, years=2, runs=1).rows
    following, figures = model.step(model.state, model.slaughter_shares, model.feed_kg)
    assert figures["net_revenue_eur"] == pytest.approx(rows["net_revenue_eur"][0])
    assert following.lichen_kg_ha == pytest.approx(rows["lichen_kg_ha"][1])


def test_arrays_of_states_give_what_a_loop_gives(model):
    lichens, winters = np.array([[100.0], [400.0], [900.0]]), np.array([0.7, 1.2])
    states = model.state._replace(lichen_kg_ha=lichens)
    together, _ = model.step(states, model.slaughter_shares, 20, winters)
    assert together.herd.shape == (30, 3, 2)
    alone, _ = model.step(states._replace(lichen_kg_ha=400), model.slaughter_shares, 20, 1.2)
    assert together.herd[:, 1, 1] == pytest.approx(alone.herd)
    again, _ = model.step(together, model.slaughter_shares, 20, winters)
    assert again.lichen_kg_ha.shape == (3, 2)


@pytest.mark.parametrize(
    ("shares", "feed_kg", "cause"),
    [([0.2] * 3, 0, "30 classes"), ([2] * 30, 0, "from 0 to 1"), ([0.2] * 30, -1, "0 or more")],
)
def test_impossible_decisions_are_refused(model, shares, feed_kg, cause):
    with pytest.raises(ro.InputError, match=cause):
        model.step(model.state, shares, feed_kg)
