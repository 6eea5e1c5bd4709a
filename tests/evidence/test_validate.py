from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest

import reindeer_opt
from reindeer_opt import Dataset, LichenSurvey, Result, validate
from reindeer_opt.evidence.validate.tables import beats_chance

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


def with_anothers_calves(district, other, generator):
    rates = [c.calves_before_next_slaughter / c.adults_before_next_slaughter for c in other.counts]
    counts = [
        replace(count, calves_before_next_slaughter=rate * count.adults_before_next_slaughter)
        for count, rate in zip(district.counts, generator.permutation(rates), strict=True)
    ]
    return replace(district, counts=tuple(counts))


def test_the_passes_by_chance_are_those_of_records_that_really_were_shuffled():
    generator = np.random.default_rng(7)
    shuffled = [
        replace(
            with_anothers_calves(own, DISTRICTS[(place + shift) % 20], generator),
            name=f"{place}+{shift}",
        )
        for shift in (3, 8, 14)
        for place, own in enumerate(DISTRICTS)
    ]
    passed = validate(data=Dataset(tuple(shuffled)), biology="fed").rows["calves_fit"].sum() / 3
    result = validate(biology="fed")
    passes = result.tables["passes"].set_index("test")
    # Two standard errors of the mean of three counts among 20.
    assert passes.at["calves", "by_chance"] == pytest.approx(passed, abs=2)
    assert passes.loc["lichen", ["passed", "by_chance"]].tolist() == [13, 11]
    assert not passes["beats_chance"].any()
    assert result.summary["districts_that_fit_by_chance"] == passes.at["every test", "by_chance"]
    assert "10 of 20 districts. About 8 would pass by chance" in " ".join(repr(result).split())


def test_a_model_that_is_true_beats_chance_on_lichen(paper):
    true = [
        replace(district, surveys=(district.surveys[0], LichenSurvey(2008, kg_ha)))
        for district, kg_ha in zip(DISTRICTS, paper.rows["predicted_lichen_kg_ha"], strict=True)
    ]
    result = validate(data=Dataset(tuple(true)))
    assert result.tables["passes"].set_index("test").at["lichen", "beats_chance"]
    assert "lichen better than a plain regression" in " ".join(repr(result).split())


def test_the_conclusion_leads_with_skill_and_names_the_failure_on_thin_lichen(paper):
    text = paper.view.conclusion(paper)
    assert text.index("calves worse than") < text.index("fails on thin") < text.index("passes")


def test_few_districts_get_no_count_by_chance():
    result = validate(["8", "19"], biology="fed")
    assert result.summary["districts_that_fit_by_chance"] is None
    assert result.tables["passes"].empty


@pytest.mark.parametrize(("tested", "by_chance"), [(5, 1), (20, 11), (20, 20), (2000, 900)])
def test_beating_chance_is_the_binomial_test(tested, by_chance):
    for passed in range(0, tested + 1, 1 + tested // 100):
        p_value = binomtest(passed, tested, by_chance / tested, alternative="greater").pvalue
        assert beats_chance(passed, tested, by_chance) == (p_value < 0.05)
