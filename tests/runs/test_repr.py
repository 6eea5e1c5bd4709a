import pickle
from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import reindeer_opt
from reindeer_opt.notes import Kind, Note


@pytest.fixture(scope="module")
def optimum():
    return reindeer_opt.optimize(11)


def test_a_result_shows_its_revenue_and_warnings_but_not_its_other_notes(optimum):
    notes = (Note(Kind.NOTE, "data", "Background."), Note(Kind.WARNING, "fit", "Mind <this>."))
    result = replace(optimum, notes=notes)
    text, html = repr(result), result._repr_html_()
    for shown in (text, html):
        assert f"{result.rows['net_revenue_eur'][0]:,.0f}" in shown
        assert "1 note" in shown and "Background" not in shown
    assert "Warning: Mind <this>." in text
    assert "Warning: Mind &lt;this&gt;." in html


def test_pickling_keeps_each_note_with_its_kind_and_subject(result):
    notes = tuple(Note(kind, f"subject {kind}", f"A note of kind {kind}.") for kind in Kind)
    again = pickle.loads(pickle.dumps(replace(result, notes=notes)))
    assert list(map(vars, again.notes)) == list(map(vars, notes))


def test_the_flag_prints_every_note(cli, optimum):
    notes = optimum.notes
    short, full = (cli(f"optimize --district 11 {flag}").stderr for flag in ("", "--notes"))
    assert all(note in full for note in notes)
    assert not all(note in short for note in notes)


def test_a_long_table_is_cut_short_and_says_so():
    assert "60 of " in repr(reindeer_opt.parameter_table())


def test_plot_gives_the_figures_of_a_saved_run(optimum, tmp_path):
    figures = optimum.plot()
    saved = reindeer_opt.save(optimum, tmp_path / "run") / "figures"
    assert figures.keys() == {path.stem for path in saved.iterdir()}
    assert all(isinstance(each, Figure) for each in figures.values())
    assert next(iter(figures.values()))._repr_png_().startswith(b"\x89PNG")
