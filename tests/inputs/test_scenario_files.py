import pytest

from reindeer_opt import InputError
from reindeer_opt.inputs.parameters.scenario import read_scenario

TEXT = """# Säätö
[economy]
meat_price = 12.5
[winter]
correlation = -0.2
[solver]
backend = "casadi"
"""
VALUES = {"economy.meat_price": 12.5, "winter.correlation": -0.2, "solver.backend": "casadi"}


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" ", "\xa0").replace("-", "−").replace('"', "”").encode(),
    ],
)
def test_a_scenario_reads_the_same_from_any_editor(tmp_path, content):
    (tmp_path / "s.toml").write_bytes(content)
    assert read_scenario(tmp_path / "s.toml") == (VALUES, [])


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("[economy]\nmeat_price = 12,5\n", "line 2.*decimals with a point"),
        ("economy.interest = 2 %", "0.02 for 2%"),
        ("economy.interest = .02", "a zero before"),
        ("solver.backend = casadi", "double quotes"),
        ("economy.interest: 0", "name = value"),
        ('"economy.interest" = 0\n[economy]\ninterest = 0.1', "economy.interest is given twice"),
    ],
)
def test_a_slip_is_named_with_its_cure(tmp_path, text, advice):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(InputError, match=advice):
        read_scenario(tmp_path / "s.toml")
