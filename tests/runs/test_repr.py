import pickle
from dataclasses import replace

from matplotlib.figure import Figure

import reindeer_opt
from reindeer_opt.notes import Kind, Note, message_lines, warnings_among
from reindeer_opt.runs.view import View


def caution(text):
    return Note(Kind.WARNING, "test", text)


def test_a_result_shows_its_revenue_and_warnings_and_no_diagnostics():
    result = replace(reindeer_opt.optimize(11), notes=("Background.", caution("Mind <this>.")))
    text, html = repr(result), result._repr_html_()
    for shown in (text, html):
        assert "318,960" in shown and "shows 1 more note" in shown
        assert "drift" not in shown and "Background" not in shown
    assert "Warning: Mind <this>." in text
    assert "Warning: Mind &lt;this&gt;." in html


def test_only_cautions_are_ever_dropped_and_no_other_warning_crowds_them_out():
    cautions = [caution(f"Caution {number}.") for number in range(5)]
    own = [Note(Kind.WARNING, "row", f"Row {number} is odd. " * 10) for number in range(5)]
    grave = [Note(Kind.WARNING, "fit", f"Do not rely on {n}. " * 30) for n in range(5)]
    assert warnings_among(["Background.", *cautions]) == cautions[:3]
    assert warnings_among([*cautions, *own, *grave]) == [*grave, *own, *cautions[:3]]


def test_small_remarks_share_one_line_after_the_warning_on_the_answer():
    remarks = [Note(Kind.WARNING, "column", f"{name} is not read.") for name in "ABC"]
    notes = [*remarks, Note(Kind.WARNING, "fit", "Do not rely on it.")]
    assert message_lines(notes, all_notes=False, how_to_see_all="--notes") == [
        "Warning: Do not rely on it.",
        "Warning: A is not read. B is not read. C is not read.",
    ]


def test_saving_and_pickling_keep_each_note_with_its_kind_and_subject(result, tmp_path):
    notes = tuple(Note(kind, f"subject {kind}", f"A note of kind {kind}.") for kind in Kind)
    noted = replace(result, notes=notes[::-1], view=View())
    assert noted.notes[0].kind is Kind.WARNING
    loaded = reindeer_opt.load(reindeer_opt.save(noted, tmp_path))
    for again in (loaded, pickle.loads(pickle.dumps(noted))):
        assert {(note.kind, note.subject, note.text) for note in again.notes} == {
            (note.kind, note.subject, note.text) for note in notes
        }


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
