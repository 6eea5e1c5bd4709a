import ast
import json
import runpy

import pandas as pd
import pytest

import reindeer_opt
from reindeer_opt import InputError, optimize, reproduce, rerun
from reindeer_opt.evidence.reproduce import CLAIMS, scripts
from reindeer_opt.shipped import shipped_path


@pytest.fixture(scope="module")
def paper():
    return reproduce()


def test_table_2_has_every_row_and_explains_each_miss(paper):
    rows = paper.rows.query("study == 'model-versions'")
    missed = (rows["ours"] - rows["published"]).abs() > 0.05
    assert len(rows) == 15 and rows["ours"].nunique() == 15 and rows["calibrated"].sum() == 2
    assert missed.sum() == 5 and (rows.loc[missed, "note"].str.len() > 100).all()


def test_the_full_models_wastage_gives_the_papers_infrastructure_rows(paper):
    kept = paper.tables["table_2"].dropna(subset="ours_with_wastage_kept")
    assert list(kept["published"]) == [0.69, 0.74, 0.72]
    assert list(kept["ours_with_wastage_kept"]) == pytest.approx([0.65, 0.74, 0.72], abs=0.005)


def test_the_other_reading_of_district_1_lowers_the_efficiency(paper):
    fits = paper.tables["district_one"].pivot_table("modeling_efficiency", "wastage", "reading")
    assert list(fits["331 and 29"] - fits["33 and 129"]) == pytest.approx([0.06, 0.02], abs=0.005)


def test_the_districts_optima_are_those_of_a_separate_program(paper):
    optima = paper.tables["figure_6"].set_index("district")
    assert list(optima.query("observed_reindeer < reindeer").index) == ["18"]
    assert list(optima["lichen_kg_ha"].agg(["min", "max"])) == pytest.approx([277, 676], rel=5e-3)
    assert list(optima.loc[["11", "18"], "reindeer"]) == pytest.approx([5534, 11653], rel=5e-3)


def test_whole_year_wastage_weights_the_seasons(paper):
    summer = paper.rows.set_index("claim")["ours"]["Linear form: summer wastage at 0 kg/ha"]
    ours = paper.rows.query("study == 'wastage-lines'")["ours"].iloc[0]
    assert ours == pytest.approx((120 * summer + 64 * summer / 2) / 365)


def test_figure_4_peaks_at_the_optima_of_a_separate_program(paper):
    optima = paper.tables["figure_4"].query("is_optimum")
    assert list(optima["lichen_kg_ha"]) == pytest.approx([1279, 1280, 750], rel=5e-3)
    assert list(optima["net_revenue_eur"]) == pytest.approx([26421, 23618, 21954], rel=5e-3)
    assert list(paper.rows.query("study == 'steady-states'")["ours"][-2:]) == [1, 3]


def test_figure_5_has_the_thresholds_of_a_separate_program(paper):
    # That program tried feed prices in steps of 0.05 €/kg. Ours are found to within 0.002.
    prices = paper.tables["figure_5"].pivot_table("feed_price_eur_kg", "interest", "wastage")
    steps = (prices.loc[[0, 0.02, 0.05]] + 0.0019) // 0.05
    assert list(steps["constant, winter 0.5"]) == [2, 3, 4]
    assert list(steps["linear"]) == [4, 4, 5]


@pytest.mark.parametrize("guess", [0, 36, 37, 38, 500])
def test_the_search_for_a_threshold_does_not_depend_on_its_guess(guess):
    last_true = runpy.run_path(str(shipped_path("studies") / "feeding_threshold.py"))["last_true"]
    assert last_true(lambda steps: steps <= 37, guess) == 37


def test_all_seven_figures_are_drawn(paper):
    drawn = paper.plot()
    assert paper.ok and list(drawn) == [f"figure_{number}" for number in range(1, 8)]
    points = drawn["figure_2"].axes[1].collections[0].get_offsets()
    assert list(points[17]) == pytest.approx([801, 820], abs=1)


def test_a_study_is_saved_with_its_data_and_can_be_run_again(cli, tmp_path):
    done = cli(
        "reproduce --study district-one --biology paper --format json --out", tmp_path / "run"
    )
    assert (tmp_path / "run" / "district_one.csv").exists()
    assert rerun(tmp_path / "run").rows.to_dict("records") == json.loads(done.stdout)["rows"]


OWN_HERDS = """
import pandas as pd
from matplotlib.figure import Figure
from reindeer_opt import optimize
from reindeer_opt.runs.view import Column, Table

SHOWN_TABLES = {"herds": Table("", {"reindeer": Column("", "Best herd")}, title="The herds")}

def study(**options):
    return {"claims": pd.DataFrame(), "herds": optimize(**options).rows, "conclusion": "Found."}

def figures(tables):
    return {"bars": Figure()} if "herds" in tables else {}
"""


@pytest.fixture
def made_up_studies(tmp_path, monkeypatch):
    claims = pd.DataFrame([["c", 1, 2, False, ""]], columns=list(CLAIMS.columns)[1:])
    good = (
        "import pandas as pd\n"
        f"def study(): return dict.fromkeys(['claims', 'data'], pd.DataFrame({claims.to_dict()}))"
    )
    (tmp_path / "studies/related").mkdir(parents=True)
    (tmp_path / "studies/good.py").write_text(good)
    (tmp_path / "studies/related/roe_deer.py").write_text(good)
    (tmp_path / "studies/bad.py").write_text("def study(): raise RuntimeError('no optimum')")
    (tmp_path / "studies/further").mkdir()
    (tmp_path / "studies/further/own_herds.py").write_text(OWN_HERDS)
    monkeypatch.setattr(scripts, "shipped_path", tmp_path.joinpath)


def test_a_failed_study_loses_no_other(made_up_studies):
    result = reproduce()
    assert list(result.rows["study"]) == ["good"]
    assert result.failures == ("The study bad: RuntimeError: no optimum",)


def test_a_related_study_runs_by_name_and_draws_nothing(made_up_studies):
    result = reproduce("roe-deer")
    assert list(result.tables) == ["roe_deer_data"]
    assert result.plot() == {}


def test_a_study_can_take_the_users_inputs_and_show_its_own_tables(made_up_studies):
    result = reproduce("own-herds", districts=11, interest=0)
    expected = optimize(11, interest=0).rows["reindeer"][0]
    assert list(result.tables["own_herds_herds"]["reindeer"]) == [expected]
    assert all(words in repr(result) for words in ("The herds", "Best herd", "Found."))
    assert list(result.plot()) == ["own_herds_bars"]
    assert repr(rerun(result)) == repr(result)
    with pytest.raises(InputError, match="Unknown district"):
        reproduce("own-herds", districts=99)
    with pytest.raises(InputError, match="good has fixed inputs, so interest cannot"):
        reproduce("good", interest=0)
    with pytest.raises(InputError, match="biology cannot"):
        reproduce("good", biology="fed")


@pytest.mark.parametrize("studies", ["model-version", "../pyproject", []])
def test_only_shipped_studies_run(studies):
    with pytest.raises(InputError, match="study"):
        reproduce(studies)


@pytest.mark.parametrize(
    "script", sorted(shipped_path("studies").glob("*.py")), ids=lambda s: s.stem
)
def test_the_studies_of_the_paper_use_only_the_public_names(script):
    imports = [
        (node.module, name.name)
        for node in ast.walk(ast.parse(script.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("reindeer_opt")
        for name in node.names
    ]
    public = {("reindeer_opt", name) for name in reindeer_opt.__all__}
    assert imports and set(imports) <= public
