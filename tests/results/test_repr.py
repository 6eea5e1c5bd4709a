from dataclasses import replace

from matplotlib.figure import Figure

import reindeer_opt
from reindeer_opt.results.repr import warnings
from reindeer_opt.wording import Caution, InputWarning


def test_a_result_shows_its_revenue_and_warnings_and_no_diagnostics():
    result = replace(reindeer_opt.optimize(11), notes=("Background.", Caution("Mind <this>.")))
    text, html = repr(result), result._repr_html_()
    for shown in (text, html):
        assert "318,960" in shown and "shows 1 more note" in shown
        assert "drift" not in shown and "Background" not in shown
    assert "Warning: Mind <this>." in text
    assert "Warning: Mind &lt;this&gt;." in html


def test_warnings_on_the_input_come_first_and_are_never_dropped():
    cautions = [Caution(f"Caution {number}.") for number in range(5)]
    own = [InputWarning(f"Row {number} is odd. " * 10) for number in range(5)]
    assert warnings(["Background.", *cautions]) == cautions[:3]
    assert warnings([*cautions, own[0]]) == [own[0], *cautions[:2]]
    assert warnings([*cautions, *own[:2]]) == own[:2]
    assert warnings([*cautions, *own]) == own


def test_a_saved_run_keeps_all_notes_and_their_kinds(result, tmp_path):
    noted = replace(result, notes=("Background.", Caution("Mind."), InputWarning("Odd.")))
    loaded = reindeer_opt.load(reindeer_opt.save(noted, tmp_path))
    assert loaded.notes == noted.notes
    assert warnings(loaded.notes) == ["Odd.", "Mind."]


def test_the_flag_prints_every_note(cli):
    notes = reindeer_opt.optimize(11).notes
    short, full = (cli(f"optimize --district 11 {flag}").stderr for flag in ("", "--notes"))
    assert all(note in full for note in notes)
    assert not all(note in short for note in notes)


def test_a_long_table_is_cut_short_and_says_so():
    assert "60 of " in repr(reindeer_opt.parameter_table())


def test_plot_gives_the_figures_of_a_saved_run(tmp_path):
    result = reindeer_opt.optimize(11)
    figures = result.plot()
    saved = reindeer_opt.save(result, tmp_path / "run") / "figures"
    assert figures.keys() == {path.stem for path in saved.iterdir()}
    assert all(isinstance(each, Figure) for each in figures.values())
    assert next(iter(figures.values()))._repr_png_().startswith(b"\x89PNG")
