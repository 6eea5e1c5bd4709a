from dataclasses import replace

from matplotlib.figure import Figure

import reindeer_opt


def test_a_result_shows_its_revenue_and_notes_and_no_diagnostics():
    result = replace(reindeer_opt.optimize(11), notes=("Mind <this>.",))
    text, html = repr(result), result._repr_html_()
    for shown in (text, html):
        assert "318,960" in shown
        assert "drift" not in shown
    assert "Note: Mind <this>." in text
    assert "Note: Mind &lt;this&gt;." in html


def test_a_long_table_is_cut_short_and_says_so():
    assert "60 of " in repr(reindeer_opt.parameter_table())


def test_plot_gives_the_figures_of_a_saved_run(tmp_path):
    result = reindeer_opt.optimize(11)
    figures = result.plot()
    saved = reindeer_opt.save(result, tmp_path / "run") / "figures"
    assert figures.keys() == {path.stem for path in saved.iterdir()}
    assert all(isinstance(each, Figure) for each in figures.values())
    assert next(iter(figures.values()))._repr_png_().startswith(b"\x89PNG")
