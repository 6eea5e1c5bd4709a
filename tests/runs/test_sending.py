"""Workers must run a user's function as it is now."""

import importlib
import sys

import pytest

import reindeer_opt as ro

DISTRICTS = ["11", "18"]
PRICE = "def price(usual, meat_kg_ha):\n    return usual * (1 - {} * meat_kg_ha)\n"


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write a module of the user's own, and import or reload it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    names = set()

    def write(name, source):
        names.add(name)
        (tmp_path / f"{name}.py").write_text(source)
        importlib.invalidate_caches()
        return importlib.reload(importlib.import_module(name))

    yield write
    for name in names:
        del sys.modules[name]


def revenue(price, jobs):
    return ro.optimize(DISTRICTS, processes={"meat_price": price}, jobs=jobs).rows[
        "net_revenue_eur"
    ][1]


def test_a_reloaded_function_reaches_the_workers(module):
    assert revenue(module("prices", PRICE.format(0.05)).price, 2) == pytest.approx(690_001, abs=1)
    assert revenue(module("prices", PRICE.format(0.1)).price, 2) == pytest.approx(509_605, abs=1)


def test_so_does_a_reloaded_module_that_it_uses(module):
    rates = module("rates", "FALL = 0.05")
    price = module("uses_rates", "import rates\n" + PRICE.format("rates.FALL")).price
    assert revenue(price, 2) == pytest.approx(690_001, abs=1)
    assert module("rates", "FALL = 0.1") is rates
    assert revenue(price, 2) == pytest.approx(509_605, abs=1)


def test_a_function_that_cannot_be_sent_is_named(tmp_path):
    with (tmp_path / "calls.txt").open("w") as log:

        def price(usual, meat_kg_ha):
            print("called", file=log)
            return usual * (1 - 0.05 * meat_kg_ha)

        with pytest.raises(ro.InputError, match=r"meat_price cannot be sent.*jobs=1"):
            revenue(price, 2)
        assert revenue(price, 1) == pytest.approx(690_001, abs=1)


def test_an_absurd_number_of_workers_is_refused():
    with pytest.raises(ro.InputError, match="jobs must be a whole number from 1 to 1,024"):
        ro.optimize(jobs=10**9)
