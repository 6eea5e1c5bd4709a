import pickle

import pytest

from reindeer_opt import optimize
from reindeer_opt.steady.optimize.answer import SHIPPED_UNDER_BOTH


def what_holds(result):
    return [note for note in result.notes if note.subject == "biologies"]


def test_a_first_run_says_what_the_fitted_biologies_find(cli):
    assert optimize(biology="fed").summary["overstocked_under_both"] == SHIPPED_UNDER_BOTH
    done = cli("optimize")
    assert "Under the reconstruction, in 19 of 20 districts" in done.stdout
    assert f"has {SHIPPED_UNDER_BOTH} of these herds above" in done.stderr
    assert what_holds(optimize(11)) == []
    assert what_holds(optimize(interest=0.03)) == []


@pytest.mark.parametrize("district", ["18", "20"])
def test_a_herd_that_is_its_own_limit_is_not_overstocked(district):
    observed = optimize(district).rows["observed_reindeer"][0]
    limits = {"limits.min_herd": observed, "limits.max_herd": observed}
    result = pickle.loads(pickle.dumps(optimize(district, parameters=limits)))
    assert result.rows["reindeer"][0] == pytest.approx(observed)
    assert not result.rows["overstocked"][0]
