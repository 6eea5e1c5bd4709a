import ast
import json
import runpy

import pandas as pd
import pytest
from typer.testing import CliRunner

import reindeer_opt
from reindeer_opt import InputError, Result, optimize, reproduce, rerun
from reindeer_opt.cli.app import app
from reindeer_opt.evidence.reproduce import CLAIMS, scripts
from reindeer_opt.runs.storage.saving import write_figures
from reindeer_opt.shipped import shipped_path

QUICK = ["cross-validation", "district-one", "district-optima", "model-versions", "wastage-lines"]
SCRIPTS = [
    script
    for folder in ("studies", "studies/further")
    for script in sorted(shipped_path(folder).glob("*.py"))
]


def on_a_coarser_grid(script, **grid):
    study = runpy.run_path(str(shipped_path("studies") / script))["study"]
    study.__globals__.update(grid)
    return study()


@pytest.fixture(scope="module")
def quick():
    return reproduce(QUICK)


@pytest.fixture(scope="module")
def steady_states():
    return on_a_coarser_grid("steady_states.py", LICHEN_KG_HA=[100, 600, 2000, 6000])


@pytest.fixture(scope="module")
def thresholds():
    return on_a_coarser_grid("feeding_threshold.py", INTERESTS=(0.0, 0.02), PRECISION_EUR_KG=0.01)


def test_table_2_has_every_row_and_explains_each_miss(quick):
    rows = quick.rows.query("study == 'model-versions'")
    missed = (rows["ours"] - rows["published"]).abs() > 0.05
    assert len(rows) == 15 and rows["ours"].nunique() == 15 and rows["calibrated"].sum() == 2
    assert missed.sum() == 5 and (rows.loc[missed, "note"].str.len() > 100).all()


def test_the_full_models_wastage_gives_the_papers_infrastructure_rows(quick):
    kept = quick.tables["table_2"].dropna(subset="ours_with_wastage_kept")
    assert list(kept["published"]) == [0.69, 0.74, 0.72]
    assert list(kept["ours_with_wastage_kept"]) == pytest.approx([0.65, 0.74, 0.72], abs=0.005)


def test_the_other_reading_of_district_1_lowers_the_efficiency(quick):
    fits = quick.tables["district_one"].pivot_table("modeling_efficiency", "wastage", "reading")
    assert list(fits["331 and 29"] - fits["33 and 129"]) == pytest.approx([0.06, 0.02], abs=0.005)


def test_all_districts_but_18_are_above_their_optimal_herd(quick):
    optima = quick.tables["figure_6"]
    assert list(optima.query("observed_reindeer < reindeer")["district"]) == ["18"]


def test_whole_year_wastage_weights_the_seasons(quick):
    summer = quick.rows.set_index("claim")["ours"]["Linear form: summer wastage at 0 kg/ha"]
    ours = quick.rows.query("study == 'wastage-lines'")["ours"].iloc[0]
    assert ours == pytest.approx((120 * summer + 64 * summer / 2) / 365)


def test_figure_4_peaks_at_the_reference_optima(steady_states):
    optima = steady_states["figure_4"].query("is_optimum")
    assert list(optima["lichen_kg_ha"]) == pytest.approx([1280, 1281, 756], rel=5e-3)
    assert list(optima["net_revenue_eur"]) == pytest.approx([25574, 22857, 21264], rel=5e-3)
    assert list(steady_states["claims"]["ours"][-2:]) == [1, 3]


def test_the_regime_changes_at_figure_5s_threshold(thresholds):
    _, interest, price = thresholds["figure_5"].iloc[-1]
    lichen = [
        optimize("reference", interest=interest, parameters={"economy.feed_price": each}).rows
        for each in (price - 0.011, price + 0.011)
    ]
    assert lichen[0]["lichen_kg_ha"][0] == pytest.approx(50)
    assert lichen[1]["lichen_kg_ha"][0] > 400


def test_a_study_gets_only_the_notes_that_are_true_of_it():
    result = reproduce("district-optima")
    assert not any("abstracts" in note or "calibrated result" in note for note in result.notes)
    assert "None of these results was a target" in repr(result)


def test_all_seven_figures_are_drawn(quick, steady_states, thresholds):
    tables = {**quick.tables, **steady_states, **thresholds}
    drawn = Result(quick.rows, quick.summary, quick.run, tables, view=quick.view).plot()
    assert list(drawn) == [f"figure_{number}" for number in range(1, 8)]
    points = drawn["figure_2"].axes[1].collections[0].get_offsets()
    assert list(points[17]) == pytest.approx([801, 820], abs=1)


def test_command_line_saves_figures_with_their_data(tmp_path):
    arguments = ["reproduce", "--study", "wastage-lines", "--format", "json"]
    run = CliRunner().invoke(app, [*arguments, "--out", str(tmp_path / "run")])
    assert run.exit_code == 0
    assert {"claim", "published", "ours", "calibrated"} <= json.loads(run.stdout)["rows"][0].keys()
    saved = {path.name for path in tmp_path.rglob("figure_7.*")}
    assert saved == {"figure_7.png", "figure_7.svg", "figure_7.csv"}
    assert rerun(tmp_path / "run").rows.to_dict("records") == json.loads(run.stdout)["rows"]


OWN_HERDS = """
import pandas as pd
from matplotlib.figure import Figure
from reindeer_opt import optimize
from reindeer_opt.runs.view import Column, Table

SHOWN_TABLES = {"herds": Table("", {"reindeer": Column("", "Best herd")}, title="The herds")}

def study(districts=None, data=None, interest=None, parameters=None, biology=None):
    rows = optimize(districts, data=data, interest=interest, parameters=parameters).rows
    return {"claims": pd.DataFrame(), "herds": rows, "conclusion": f"Biology {biology}."}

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


def test_a_related_study_runs_by_name_and_draws_nothing(made_up_studies, tmp_path):
    result = reproduce("roe-deer")
    assert list(result.tables) == ["roe_deer_data"]
    assert write_figures(result, tmp_path / "figures") == [] and not (tmp_path / "figures").exists()


def test_a_study_can_take_the_users_inputs_and_show_its_own_tables(made_up_studies):
    result = reproduce("own-herds", districts=11, interest=0)
    expected = optimize(11, interest=0).rows["reindeer"][0]
    assert list(result.tables["own_herds_herds"]["reindeer"]) == [expected]
    assert all(words in repr(result) for words in ("The herds", "Best herd", "Biology None."))
    assert list(result.plot()) == ["own_herds_bars"]
    assert repr(rerun(result)) == repr(result)
    with pytest.raises(InputError, match="Unknown district"):
        reproduce("own-herds", districts=99)
    with pytest.raises(InputError, match="good has fixed inputs, so interest cannot"):
        reproduce("good", interest=0)


@pytest.mark.parametrize("studies", ["model-version", "../pyproject", []])
def test_only_shipped_studies_run(studies):
    with pytest.raises(InputError, match="study"):
        reproduce(studies)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_each_study_is_in_the_help_and_the_papers_use_only_the_public_api(script):
    imports = [
        (node.module, name.name)
        for node in ast.walk(ast.parse(script.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("reindeer_opt")
        for name in node.names
    ]
    public = {("reindeer_opt", name) for name in reindeer_opt.__all__}
    # The further studies may need the equations themselves, or declare tables and figures.
    assert imports and (set(imports) <= public or script.parent.name == "further")
    assert script.stem.replace("_", "-") in CliRunner().invoke(app, "reproduce --help").stdout
