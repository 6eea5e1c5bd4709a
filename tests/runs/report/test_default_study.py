from pathlib import Path


def test_the_default_study_of_a_users_workbook_has_every_part(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("prices.toml").write_text("economy.meat_price = 11.5\n")
    inputs = ("--data", "districts.xlsx", "--scenario", "prices.toml", "--district", "Example A")
    assert cli("template districts.xlsx").exit_code == 0
    for words in ("report --samples 8", "optimize --out best", "simulate --out winters"):
        assert cli(words, *inputs).exit_code == 0
    assert cli("report best winters --out own.html").exit_code == 0

    study, own = (Path(name).read_text(encoding="utf-8") for name in ("report.html", "own.html"))
    for section in ("findings", "overview", "capacity", "districts", "intervals", "sensitivity"):
        assert f'<section id="{section}">' in study
    assert '<section id="validation">' in study
    assert "Meat brings 11.5 €/kg" in study
    assert study.count("&#39;Example A&#39; counted") == 1
    assert '<section id="winters">' in own
    assert 'id="mismatches"' not in study + own
    assert "overstocked in every sample. With the published wastage kept" in study
