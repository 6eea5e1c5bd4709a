from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, Result, validate

DISTRICTS = reindeer_opt.read_districts().districts


@pytest.fixture(scope="module")
def paper():
    return validate()


def test_the_paper_biology_fails_as_a_separate_program_found(paper):
    assert paper.summary["calf_efficiency"] == pytest.approx(-4.2, abs=0.15)
    assert paper.summary["calf_rmse"] == pytest.approx(0.26, abs=0.005)
    rows = paper.rows.set_index("district")
    assert rows.at["2", "herd_held_share"] < 0.03
    assert list(rows.index[~rows["herd_held"]]) == ["1", "2", "10", "12"]
    assert not rows.at["2", "fits"]
    assert list(rows.loc[["4", "8", "17"], "predicted_lichen_kg_ha"]) == pytest.approx(
        [430.8, 537.0, 111.0], abs=0.1
    )


@pytest.mark.parametrize("biology", ["fed", "foraging"])
def test_a_fitted_biology_predicts_held_out_calves_and_holds_every_herd(biology):
    result = validate(biology=biology)
    assert result.summary["calf_efficiency"] >= 0.25
    assert result.summary["calf_rmse"] <= 0.1
    assert result.rows["herd_held_share"].min() >= 0.85
    years = result.tables["years"].dropna(subset="observed_calves_per_adult")
    errors = years["observed_calves_per_adult"] - years["predicted_calves_per_adult"]
    assert (len(errors), np.sqrt((errors**2).mean())) == (
        260,
        pytest.approx(result.summary["calf_rmse"]),
    )


def test_the_baselines_are_the_plain_ones(paper):
    calves = np.array(
        [
            [c.calves_before_next_slaughter / c.adults_before_next_slaughter for c in each.counts]
            for each in DISTRICTS
        ]
    )
    late = calves[:, 8:]
    for name, forecast in {
        "late_mean_efficiency": calves[:, :8].mean(axis=1, keepdims=True),
        "late_moving_average_efficiency": calves[:, 5:8].mean(axis=1, keepdims=True),
        "year_ahead_moving_average_efficiency": sum(calves[:, 5 + k : 10 + k] for k in range(3))
        / 3,
        "late_weighted_mean_efficiency": np.average(
            calves[:, :8], axis=1, weights=2 ** (np.arange(8) / 3), keepdims=True
        ),
    }.items():
        assert paper.summary[name] == pytest.approx(
            1 - ((late - forecast) ** 2).mean() / late.var()
        )


def test_the_weighted_mean_scores_as_a_separate_program_found(paper):
    assert paper.summary["weighted_mean_efficiency"] == pytest.approx(0.303, abs=5e-4)


def test_a_districts_influence_is_the_score_of_the_others(paper):
    others = validate(data=Dataset(DISTRICTS[1:]))
    assert paper.rows["efficiency_without"][0] == pytest.approx(others.summary["calf_efficiency"])


def test_one_district_alone_gets_the_same_verdict_and_a_figure(paper):
    alone = validate(data=Dataset(DISTRICTS[1:2]))
    assert alone.rows.iloc[0].equals(paper.rows.assign(efficiency_without=np.nan).iloc[1])
    assert len(Result.plot(alone)["district_1"].axes) == 4


@pytest.mark.parametrize("biology", ["paper", "fed"])
@pytest.mark.parametrize(
    ("kept", "told"),
    [
        ({"counts": ()}, "no records to test"),
        ({"surveys": ()}, "no records to test"),
        ({"surveys": DISTRICTS[18].surveys[:1]}, "untested on lichen"),
        ({"counts": DISTRICTS[18].counts[-1:]}, "untested on"),
    ],
)
def test_thin_records_say_what_cannot_be_tested(biology, kept, told):
    result = validate(data=Dataset((replace(DISTRICTS[18], **kept),)), biology=biology)
    assert told in result.rows["verdict"][0]
    assert reindeer_opt.rerun(result).rows.equals(result.rows)


def test_a_filled_gap_is_told_and_never_scored():
    counts = DISTRICTS[18].counts
    gapped = replace(DISTRICTS[18], counts=counts[:4] + counts[6:], fill_gaps=True)
    result = validate(data=Dataset((gapped,)), biology="foraging")
    assert (result.summary["district_years"], result.rows["tested_years"][0]) == (11, 4)
    assert "partly filled in" in " ".join(result.notes)
