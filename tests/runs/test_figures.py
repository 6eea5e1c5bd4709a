import threading
from dataclasses import replace
from itertools import product

import matplotlib
import numpy as np
import pandas as pd
import pytest

import reindeer_opt
from reindeer_opt import Result, related
from reindeer_opt.runs.catalog import view_of
from reindeer_opt.runs.display.style import image_bytes, legend, panels, parameter_label, styled

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

NAMES = ["$x^$", "_<script>\n", "../x"]


def made_up(command, rows, summary=None, **tables):
    return Result(
        pd.DataFrame(rows),
        summary or {},
        {"command": command, "arguments": {}},
        tables,
        view=view_of(command),
    )


def drawn(result):
    """The figures, each rendered once, since only that shows a bad limit or label."""
    shown = Result.plot(result)
    for figure in shown.values():
        assert image_bytes(figure, "svg").startswith(b"<?xml")
    return shown


@pytest.fixture(scope="module")
def best():
    return reindeer_opt.optimize([11, "reference"])


def test_the_optimum_is_drawn_beside_the_observed(best):
    shown = drawn(best)
    optimal, observed = shown["herds"].axes[0].lines
    np.testing.assert_array_equal(optimal.get_xdata(), best.rows["reindeer"])
    np.testing.assert_array_equal(observed.get_xdata(), best.rows["observed_reindeer"])
    kept = [path.vertices[1, 0] for path in shown["pyramids"].axes[0].collections[1].get_paths()]
    assert np.abs(kept).sum() == pytest.approx(best.rows["reindeer"][0], rel=1e-4)


@pytest.mark.parametrize("observed", [np.nan, 100.0])
def test_thousands_of_districts_some_failed(best, observed):
    rows = best.rows.iloc[[0] * 3000].reset_index(drop=True)
    rows = rows.assign(district=[*NAMES, *map(str, range(2997))], reindeer=0.0)
    rows = rows.assign(observed_reindeer=observed, observed_lichen_kg_ha=observed)
    rows.loc[1, ["reindeer", "lichen_kg_ha", "status"]] = np.nan, np.nan, "failed"
    (figure,) = drawn(replace(best, rows=rows)).values()
    if np.isnan(observed):
        assert "first 40 of 3,000" in figure.axes[0].get_ylabel()
        assert figure.axes[0].get_yticklabels()[1].get_text().endswith("(failed)")
    else:
        assert figure.get_suptitle() == "2,999 of 3,000 districts solved"


def test_nothing_solved_gives_no_figures():
    stunted = {"parameters": {"solver.max_iter": 1}}
    for command in (reindeer_opt.optimize, reindeer_opt.plan):
        assert Result.plot(command(11, **stunted)) == {}
    assert Result.plot(reindeer_opt.simulate(11, rule="constant", **stunted)) == {}
    assert Result.plot(reindeer_opt.sweep(11, vary={"economy.interest": [0]}, **stunted)) == {}


def swept(districts, *sizes):
    names = ["economy.meat_price", "herd.male_weight_kg[2]", "economy.subsidy"][: len(sizes)]
    rows = pd.DataFrame(product(districts, *map(range, sizes)), columns=["district", *names])
    herd = (rows[names] @ [1.0, 10.0, 100.0][: len(sizes)]).mask(rows.index == 1)
    rows = rows.assign(reindeer=herd, lichen_kg_ha=herd, net_revenue_eur=-herd)
    return made_up("sweep", rows, {"varied": names})


def test_a_sweep_of_one_name_has_a_line_for_each_district_and_gaps():
    shown = drawn(swept(NAMES, 3))
    assert list(shown) == ["lines"]
    axes = shown["lines"].axes[0]
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), [0, np.nan, 2])
    assert len(axes.get_legend().get_texts()) == len(NAMES)


def test_a_sweep_of_three_names_keeps_the_others_mid_range():
    shown = drawn(swept(["a"], 2, 4, 3))
    np.testing.assert_array_equal(shown["lines"].axes[0].lines[0].get_ydata(), [101, 111, 121, 131])
    assert "Price of carcass meat, €/kg: 1)" in shown["maps"].get_suptitle()
    cells = shown["maps"].axes[0].collections[0].get_array()
    assert (cells.shape, cells[2, 3]) == ((3, 4), 231)


def test_a_sweep_of_one_point_or_of_thousands_of_districts():
    assert list(drawn(swept(["a"], 1, 1))) == ["lines"]
    many = drawn(swept(map(str, range(2000)), 3))
    assert "first 200 of 2,000 districts" in many["lines"].get_suptitle()


def test_a_plan_of_one_year_still_shows():
    year = {"year": 0, "reindeer": 9, "lichen_kg_ha": 5, "net_revenue_eur": -3}
    summary = {"district": NAMES[0], "reaches_regime": None, "steady_reindeer": 20}
    rows = pd.DataFrame([year | {"feed_kg_per_reindeer": 0}])
    herd, _, revenue = drawn(made_up("plan", rows, summary, carrying_on=rows))["path"].axes
    assert herd.lines[0].get_marker() == "o"
    assert herd.get_ylim()[1] > 20
    assert revenue.get_ylim()[0] < -3


def test_a_simulation_shows_its_bands():
    result = reindeer_opt.simulate(11, years=8, runs=30)
    lichen = drawn(result)["bands"].axes[1]
    np.testing.assert_array_equal(lichen.lines[0].get_ydata(), result.rows["lichen_kg_ha"])
    assert lichen.dataLim.y1 == result.rows["lichen_kg_ha_high"].max()


def test_sensitivity_leaves_out_what_failed():
    rows = pd.DataFrame(
        {"district": NAMES, "observed_reindeer": np.nan, "reindeer": [5, np.nan, 7]}
    )
    rows = rows.assign(reindeer_low=rows["reindeer"] - 1, reindeer_high=rows["reindeer"] + 1)
    ranking = pd.DataFrame({"parameter": ["a.b", "c.d"], "effect_pct": [4, np.nan]})
    ranking = ranking.assign(herd_change_at_low_pct=-4.0, herd_change_at_high_pct=3.0)
    shown = drawn(made_up("sensitivity", rows, ranking=ranking))
    assert [bar.get_width() for bar in shown["ranking"].axes[0].patches] == [-4, 3]
    assert [line.get_label() for line in shown["herd_ranges"].axes[0].lines] == ["Optimal herd"]
    nothing = made_up("sensitivity", rows.iloc[[1]], ranking=ranking.iloc[[1]])
    assert Result.plot(nothing) == {}


@pytest.mark.parametrize(("name", "runs"), [("seals", 1), ("roe-deer", 1), ("deer-aspen", 3)])
def test_a_related_model_shows_its_median_population(name, runs):
    result = related.run(name, years=3, runs=runs)
    axes = drawn(result)["population"].axes[0]
    median = result.rows.groupby("year")["population"].median()
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), median)
    assert len(axes.collections) == (runs > 1)


def test_drawing_from_two_threads_leaves_the_users_settings():
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def first():
        with styled():
            first_in.set()
            # Unless it has to wait its turn, the second now begins, and ends after this one.
            second_in.wait(0.3)
        first_out.set()

    with matplotlib.rc_context({"font.size": 17}):
        (thread := threading.Thread(target=first)).start()
        first_in.wait()
        with styled():
            second_in.set()
            first_out.wait()
        thread.join()
        assert matplotlib.rcParams["font.size"] == 17


def test_a_legend_keeps_names_that_begin_with_an_underscore():
    _, (axes,) = panels()
    axes.plot([1], label="_base")
    axes.plot([2])
    axes.fill_between([0, 1], 1, 2)
    axes.bar([1], [2], label="cut")
    legend(axes)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["_base", "cut"]


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("economy.meat_price", "Price of carcass meat, €/kg"),
        ("herd.male_weight_kg[3]", "Autumn weight of a male aged 3, kg"),
        ("calving.my_own", "calving.my_own"),
    ],
)
def test_a_parameter_is_labelled_with_its_meaning_and_unit(name, label):
    assert parameter_label(name) == label
