import importlib
import itertools
import json
import subprocess
import sys
import threading
import time
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reindeer_opt import (
    Dataset,
    InputError,
    estimate,
    optimize,
    read_districts,
    rerun,
    sensitivity,
    sweep,
    uncertainty,
)
from reindeer_opt.notes import warnings_among
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.memory import BYTES_PER_CELL
from reindeer_opt.steady.sensitivity.answer import checked_samples
from reindeer_opt.steady.sensitivity.design import designs_for
from reindeer_opt.wastage.forms import grazing_parameters

command = importlib.import_module("reindeer_opt.steady.sweep.answer")
MAIN = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
PRICES = {"economy.feed_price": np.linspace(0.15, 0.75, 13)}


def test_each_point_has_the_regimes_of_its_own_optimization():
    swept = sweep(3, vary=PRICES).tables["regimes"]
    alone = pd.concat(
        optimize(3, parameters={"economy.feed_price": price}).tables["regimes"]
        for price in PRICES["economy.feed_price"]
    )
    assert set(swept["steady_states"]) == {1, 2}
    assert list(swept["regime"]) == list(alone["regime"])
    assert swept[MAIN].to_numpy() == pytest.approx(alone[MAIN].to_numpy(), rel=1e-6)


def test_a_grid_comes_in_order_and_can_vary_one_element(cli):
    done = cli(
        "sweep --district 11 --district 2 --format json"
        " --vary herd.male_weight_kg[6]=100:120:3 --vary economy.interest=0:0.02:2"
    )
    rows = json.loads(done.stdout)["rows"]
    keys = [
        (row["district"], row["herd.male_weight_kg[6]"], row["economy.interest"]) for row in rows
    ]
    assert keys == [(d, w, r) for d in ("11", "2") for w in (100, 110, 120) for r in (0, 0.02)]
    alone = optimize(2, parameters={"herd.male_weight_kg[6]": 120}).rows
    assert rows[-1]["net_revenue_eur"] == pytest.approx(alone["net_revenue_eur"][0])


def test_a_failed_point_is_recorded_and_the_rest_go_on():
    result = sweep("reference", vary={"limits.fixed_lichen_kg_ha": [500, 9000, 800]})
    assert list(result.rows["status"]) == ["optimal", "infeasible", "optimal"]
    assert list(result.rows["reindeer"].isna()) == [False, True, False]
    assert "9000" in result.failures[0]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("economy.feed_price=1:2", "NAME=FROM:TO:COUNT"),
        ("economy.feed_price=1:2:0", "COUNT"),
        ("economy.feed_price=nan:2:3", "finite"),
        ("economy.interest=0:5:3", "Did you mean 5%"),
        ("economy.fed_price=1:2:3", "Did you mean 'economy.feed_price'"),
        ("economy.feed_price=0:1:1000000000", "would need about"),
        (
            "economy.feed_price=0:1:200 --vary economy.meat_price=1:9:1000",
            "4,000,000 points would need about",
        ),
    ],
)
def test_bad_grids_are_refused(cli, vary, message):
    done = cli(f"sweep --vary {vary}")
    assert done.exit_code == 2
    assert message in done.stderr


def test_an_interrupted_sweep_resumes_without_solving_again(cli, tmp_path, monkeypatch):
    solved, real = [], command._solve

    def interrupted_once(batch):
        solved.append(batch.district.name)
        if solved == ["1", "2", "3"]:
            raise KeyboardInterrupt
        return real(batch)

    monkeypatch.setattr(command, "_solve", interrupted_once)
    out, journal = tmp_path / "run", tmp_path / "run.partial.jsonl"
    line = (
        "sweep --district 1 --district 2 --district 3 --vary economy.meat_price=9:10:2 --format csv"
    )
    assert cli(line, "--out", out).exit_code == 130
    assert not out.exists()
    journal.write_text(journal.read_text() + '[2, [[{"cut sho')
    other = cli(line, "--interest", 0, "--out", out)
    assert (other.exit_code, "other inputs" in other.stderr) == (2, True)

    resumed = cli(line, "--out", out)
    assert solved == ["1", "2", "3", "3"]
    assert not journal.exists()
    assert resumed.stdout == (out / "rows.csv").read_text(encoding="utf-8-sig") == cli(line).stdout


def test_a_checkpoint_is_refused_under_another_biology_wastage_or_process(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    given = {"vary": {"economy.meat_price": [10]}, "checkpoint": "~/journal"}
    sweep(11, **given)
    assert (tmp_path / "journal").exists()
    assert any("from the checkpoint" in note for note in sweep(11, **given).notes)
    for other in (
        {"biology": "fed"},
        {"wastage": "constant"},
        {"processes": {"calving": lambda usual: 0.9 * usual}},
    ):
        with pytest.raises(InputError, match="other inputs"):
            sweep(11, **given, **other)


def test_close_values_are_printed_apart_under_a_conclusion(cli):
    printed = cli("sweep --district 11 --vary economy.meat_price=10.001:10.002:2").stdout
    assert all(words in printed for words in ("10.001", "10.002", "found at 2 of 2 points"))


def test_a_size_that_would_not_fit_in_memory_is_refused_with_its_need():
    need = r"would need about [\d,.]+ GB of memory, and the limit is 3 GB"
    for values in (range(10**12), itertools.count()):
        with pytest.raises(InputError, match=need):
            sweep(11, vary={"economy.meat_price": values})
    with pytest.raises(InputError, match=r"at most 12[5-9],\d{3} in all districts"):
        sweep(vary={"economy.meat_price": range(50_000)})
    for districts, samples in ((11, 999_000), (None, np.int64(60_000))):
        with pytest.raises(InputError, match=need):
            sensitivity(districts, samples=samples)


@pytest.mark.parametrize(
    ("districts", "biology", "most"), [(1, None, 195_000), (20, None, 58_000), (20, "fed", 9_500)]
)
def test_the_largest_samples_are_those_of_the_manual(districts, biology, most):
    study = build_study(biology=biology)
    assert checked_samples(most, study, districts) == most
    with pytest.raises(InputError, match="would need"):
        checked_samples(round(1.06 * most), study, districts)


def test_a_range_lies_around_a_districts_own_price():
    (district,) = read_districts().select(11)
    study = build_study(data=Dataset((replace(district, meat_price_eur_kg=14.0),)))
    (design,) = designs_for(study, study.select(11), 2, 0, {})
    assert design.uncertain[design.names.index("economy.meat_price")][1:] == (12, 16)


def test_a_cell_takes_no_more_memory_than_is_allowed_for():
    small = sweep(11, vary={"economy.meat_price": [9.5]})
    large = replace(small, rows=small.rows.iloc[[0] * 5000])
    tracemalloc.start()
    try:
        large.to_json().encode()
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes / large.rows.size < BYTES_PER_CELL


GRID = {"economy.meat_price": [8, 10, 12], "economy.feed_price": [0.3, 0.5, 0.7]}
BACKWARDS = {name: values[::-1] for name, values in reversed(GRID.items())}


@pytest.fixture(scope="module")
def interrupted(tmp_path_factory):
    """A whole sweep, and its checkpoint as it was after four of its six batches."""
    journal = tmp_path_factory.mktemp("sweep") / "journal"
    whole = sweep([3, 11], vary=GRID, checkpoint=journal)
    return whole, b"".join(journal.read_bytes().splitlines(keepends=True)[:5])


@pytest.mark.parametrize(
    ("districts", "vary", "jobs", "batch"),
    [
        ([3, 11], dict(reversed(GRID.items())), 1, 50),
        ([11, 3], BACKWARDS, 1, 50),
        ([3, 11], pd.DataFrame(GRID, dtype=float), 2, 50),
        ([11, 3], pd.Series(BACKWARDS), 1, 2),
    ],
)
def test_a_sweep_resumes_after_any_change_of_order_workers_or_batch(
    interrupted, tmp_path, monkeypatch, districts, vary, jobs, batch
):
    whole, stored = interrupted
    (tmp_path / "journal").write_bytes(stored)
    monkeypatch.setattr(command, "_POINTS_PER_TASK", batch)
    resumed = sweep(districts, vary=vary, jobs=jobs, checkpoint=tmp_path / "journal")
    assert "12 finished points were taken from the checkpoint." in resumed.notes
    keys = ["district", *vary.keys()]
    in_order = itertools.product(map(str, districts), *(vary[name] for name in keys[1:]))
    assert list(resumed.rows[keys].itertuples(index=False, name=None)) == list(in_order)
    expected = resumed.rows[keys].merge(whole.rows.astype(resumed.rows[keys].dtypes), on=keys)
    assert resumed.rows[MAIN].to_numpy() == pytest.approx(expected[MAIN].to_numpy(), rel=1e-6)


def test_a_checkpoint_is_refused_if_a_function_reads_another_value(tmp_path):
    def with_share(share):
        given = {"vary": {"economy.meat_price": [10]}, "checkpoint": tmp_path / "journal"}
        return sweep(11, processes={"calving": lambda usual: share * usual}, **given)

    assert with_share(0.9).rows.equals(with_share(0.9).rows)
    with pytest.raises(InputError, match="gave other herds"):
        with_share(0.8)


def test_a_checkpoint_cut_within_its_first_line_begins_again(interrupted, tmp_path):
    (tmp_path / "journal").write_bytes(interrupted[1][:20])
    assert sweep([3, 11], vary=GRID, checkpoint=tmp_path / "journal").rows.equals(
        interrupted[0].rows
    )


def test_vary_must_name_its_values():
    for question in (sweep, sensitivity):
        with pytest.raises(InputError, match="must be a dictionary"):
            question(11, vary=[("economy.meat_price", [9, 11])])


def test_a_sweep_warns_where_the_floor_binds():
    result = sweep(3, vary={"economy.feed_price": [0.1, 0.15, 0.9]})
    assert list(result.rows["floor_binds"]) == [True, True, False]
    assert "At 2 of 3 points, in district 3, the lichen floor of 50 kg/ha binds." in repr(result)


def refit_warnings(result):
    return [note for note in warnings_among(result.notes) if note.subject == "refit_wastage"]


def test_a_refitted_sweep_gives_the_optimum_under_an_estimate_at_each_point():
    vary = {"energy.need_mj": [0.71, 0.97], "economy.meat_price": [11]}
    result = sweep(11, vary=vary, refit_wastage=True)
    for row in result.rows.to_dict("records"):
        values = {name: row[name] for name in vary}
        fitted = estimate(parameters={"energy.need_mj": row["energy.need_mj"]})
        alone = optimize(11, wastage=fitted, parameters=values).rows
        assert row["reindeer"] == pytest.approx(alone["reindeer"][0], rel=2e-3)
        assert row["wastage.summer_at_0"] == pytest.approx(fitted.summary["summer_at_0"], rel=0.02)
    assert rerun(result).rows.equals(result.rows)

    (warning,) = refit_warnings(sweep(11, vary=vary))
    assert "energy.need_mj" in warning and "economy.meat_price" not in warning
    assert not refit_warnings(sweep(11, vary={"wastage.summer_at_0": [5], "economy.subsidy": [9]}))


def test_a_refit_that_cannot_be_made_says_why():
    with pytest.raises(InputError, match=r"the fit decides wastage\.summer_at_0"):
        sweep(11, vary={"wastage.summer_at_0": [5]}, refit_wastage=True)
    alone = Dataset(read_districts().select(11))
    with pytest.raises(InputError, match="cannot be fitted to these data"):
        sensitivity(data=alone, refit_wastage=True)
    stunted = {"refit_wastage": True, "parameters": {"solver.max_iter": 1}}
    result = sweep(11, vary={"energy.need_mj": [0.8]}, **stunted)
    assert not result.ok and result.rows["reindeer"].isna().all()
    assert "the wastage could not be fitted" in result.rows["message"][0]


def test_refitting_the_wastage_changes_the_ranking():
    vary = pd.DataFrame({"economy.meat_price": [9, 11]})
    kept, refitted = (
        sensitivity(11, samples=4, vary=vary, refit_wastage=flag) for flag in (False, True)
    )
    names = ["energy.need_mj", "herd.standard_weight_kg"]
    need, weight = kept.tables["ranking"].set_index("parameter")["effect_pct"][names]
    assert need > 15 and weight < 1.5
    need, weight = refitted.tables["ranking"].set_index("parameter")["effect_pct"][names]
    assert need < 1.5 and weight > 5
    assert all(name in refit_warnings(kept)[0] for name in names)

    drawn = refitted.tables["sample_values"].iloc[2].drop("sample")
    values = {name: drawn[name] for name in grazing_parameters(drawn.index)}
    fitted = estimate(parameters={n: v for n, v in values.items() if "wastage" not in n})
    assert values["wastage.summer_at_0"] == pytest.approx(fitted.summary["summer_at_0"], rel=0.02)


def test_the_quick_count_and_small_batches_agree_with_the_whole_study(monkeypatch):
    whole = sensitivity([10, 18], samples=6)
    module = importlib.import_module("reindeer_opt.steady.sensitivity.answer")
    monkeypatch.setattr(module, "_SOLVES_PER_TASK", 4)
    assert whole.summary["overstocked_in_every_sample"] == 1
    assert module.count_always_overstocked(build_study(), [10, 18], 6, 0) == 1
    monkeypatch.setattr(module, "_SOLVES_PER_TASK", 106)
    samples = sensitivity(18, samples=6).tables["samples"]
    expected = whole.tables["samples"].query("district == '18'")
    assert list(samples["reindeer"]) == pytest.approx(list(expected["reindeer"]))


def test_fitted_ranges_take_in_the_fitted_grazing():
    result = sensitivity(11, samples=2, fitted_range=True, biology="fed")
    name = "lichen.grazing_factor"
    fitted, ranked = (
        result.tables[table].set_index("parameter").loc[name] for table in ("fitted", "ranking")
    )
    assert list(ranked[["low", "high"]]) == pytest.approx(list(fitted[["low", "high"]]))
    # With no feed and no arboreal lichen to share, the herd would be inversely proportional.
    assert ranked["herd_change_at_high_pct"] == pytest.approx(
        100 * (fitted["value"] / fitted["high"] - 1), abs=3
    )


def test_local_workers_do_not_change_the_result():
    assert sweep([3, 5], vary=PRICES, jobs=2).rows.equals(sweep([3, 5], vary=PRICES).rows)


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        start = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        start += ["--host", "127.0.0.1", "--nthreads", "2", "--no-nanny", "--no-dashboard"]
        start += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(tmp_path)]
        workers = [subprocess.Popen(start, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            local.wait_for_workers(2, timeout=120)
            yield local.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_gives_the_same_result_with_a_worker_stopped_midway(cluster, tmp_path):
    address, workers = cluster
    journal, finished_at_stop = tmp_path / "journal", []

    def stop_a_worker():
        for _ in range(6000):
            if journal.exists() and (finished := journal.read_text().count("\n") - 1) > 0:
                workers[0].kill()
                finished_at_stop.append(finished)
                return
            time.sleep(0.02)

    stopper = threading.Thread(target=stop_a_worker, daemon=True)
    stopper.start()
    remote = sweep(range(1, 11), vary=PRICES, scheduler=address, checkpoint=journal)
    stopper.join()
    assert finished_at_stop[0] < 10
    assert remote.rows.equals(sweep(range(1, 11), vary=PRICES).rows)
    assert uncertainty(11, draws=20, scheduler=address).rows.equals(uncertainty(11, draws=20).rows)


def test_a_scheduler_needs_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[dask\] extra"):
        sweep(1, vary=PRICES, scheduler="no address is tried")


def test_sensitivity_ranks_the_parameters_and_tests_the_verdict():
    result = sensitivity([1, 18], samples=8)
    ranking = result.tables["ranking"].set_index("parameter")
    assert result.ok
    assert ranking["effect_pct"].is_monotonic_decreasing
    # Neither district feeds, so more energy in a kg of lichen
    # carries that much more herd; and a fixed cost cannot move an optimum.
    assert ranking.loc["energy.lichen_mj_kg", "herd_change_at_high_pct"] == pytest.approx(
        100 * (11.9 / 10.8 - 1), rel=1e-3
    )
    assert ranking.loc["economy.pasture_cost", "effect_pct"] == pytest.approx(0, abs=1e-6)
    assert list(result.rows["overstocked_survives"]) == [True, False]

    drawn = result.tables["sample_values"]
    assert sorted((2 * (drawn["economy.meat_price"] - 8)).astype(int)) == list(range(8))
    values = drawn.iloc[3].drop("sample").to_dict()
    for name, value in result.run["parameters"].items():
        if isinstance(value, list) and name in values:
            values[name] = values[name] * np.array(value)
    joint = result.tables["samples"].query("sample == 4")
    assert list(joint["reindeer"]) == pytest.approx(
        list(optimize([1, 18], parameters=values).rows["reindeer"])
    )
