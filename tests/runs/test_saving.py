import csv
import errno
import json
import os
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

from reindeer_opt import InputError, load, save
from reindeer_opt.notes import Kind, Note
from reindeer_opt.runs.storage import saving
from reindeer_opt.runs.storage.atomic import write_file
from reindeer_opt.runs.storage.saving import require_writable

FULL_DISK = OSError(errno.ENOSPC, "No space left on device")
FAILURES = [(KeyboardInterrupt(), KeyboardInterrupt), (FULL_DISK, InputError)]


def fail_at(monkeypatch, owner, name, call, error):
    real, calls = getattr(owner, name), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(owner, name, failing)


def test_a_saved_run_loads_back_whole(result, tmp_path, contents):
    folder = save(result, tmp_path / "a" / "run")
    assert set(contents(folder)) == {
        "rows.csv",
        "kinds.csv",
        "tables.xlsx",
        "run.json",
        "files.txt",
    }
    for loaded in (load(folder), load(folder / "run.json")):
        pd.testing.assert_frame_equal(loaded.rows, result.rows, check_exact=True)
        pd.testing.assert_frame_equal(
            loaded.tables["kinds"], result.tables["kinds"], check_exact=True
        )
        assert (loaded.summary, loaded.run) == (result.summary, result.run)
        assert (loaded.notes, loaded.failures) == (("A note.",), ("A failure.",))


def test_each_note_keeps_its_kind_and_subject(result, tmp_path):
    notes = (Note(Kind.WARNING, "floor", "It binds."), Note(Kind.NOTE, "data", "It is read."))
    folder = save(replace(result, notes=notes[::-1]), tmp_path)
    summary = json.loads((folder / "run.json").read_text())["summary"]
    assert summary["notes"] == ["It binds.", "It is read."]
    assert summary["note_kinds"] == ["warning", "note"]
    assert summary["note_subjects"] == ["floor", "data"]
    assert list(map(vars, load(folder).notes)) == list(map(vars, notes))


def test_the_tables_hold_the_numbers_and_the_workbook_the_caveats(result, tmp_path):
    folder = save(result, tmp_path)
    assert (folder / "kinds.csv").read_text("utf-8").splitlines()[1:] == [
        '0.30000000000000004,1,True,Näkkälä,"[1, 2]"',
        ",,False,,a",
    ]
    workbook = load_workbook(folder / "tables.xlsx")
    assert list(workbook["kinds"].values)[1] == (pytest.approx(0.3), 1, True, "Näkkälä", "[1, 2]")
    about = list(workbook["about"].values)
    assert ("failure", None, "A failure.") in about
    assert ("parameter (user)", "herd.least_uncounted_share", 0.3) in about


def test_json_from_a_powershell_redirect_loads(result, tmp_path):
    (tmp_path / "printed.json").write_text(result.to_json(), encoding="utf-16")
    assert load(tmp_path / "printed.json").run == result.run


def test_formulas_stay_text_and_names_stay_out_of_paths(result, tmp_path, contents):
    names = ["=SUM(A1)", "+1", "-1", "@a", " =1", "a;=1", "#N/A", "../x", "<script>"]
    table = pd.DataFrame({"=name": names, "number": -1.5})
    folder = save(replace(result, rows=table, tables={"../x": table}), tmp_path / "run")
    assert all(name.startswith("run") for name in contents(tmp_path))
    header, *rows = csv.reader((folder / "rows.csv").read_text().splitlines())
    assert header == ["'=name", "number"] and rows[0][1] == "-1.5"
    assert [row[0] for row in rows] == [*(f"'{name}" for name in names[:5]), "a;'=1", *names[6:]]
    cells = load_workbook(folder / "tables.xlsx")["rows"]["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [(n, "s") for n in ["=name", *names]]
    assert list(load(folder).rows["=name"]) == names


def test_a_table_too_large_for_the_workbook_is_still_saved(result, tmp_path):
    save(replace(result, rows=pd.DataFrame({"n": range(500_001)})), tmp_path)
    assert len(pd.read_csv(tmp_path / "rows.csv")) == 500_001
    assert "CSV" in load_workbook(tmp_path / "tables.xlsx")["rows"]["A2"].value


def test_force_replaces_the_run_and_keeps_the_users_files(result, tmp_path, monkeypatch, contents):
    def draw(_, folder):
        folder.mkdir()
        (folder / "old.png").write_bytes(b"old")

    with monkeypatch.context() as patch:
        patch.setattr(saving, "write_figures", draw)
        save(result, tmp_path)
    mine = {"notes.txt": b"mine", "figures/mine.png": b"mine"}
    for name, content in mine.items():
        (tmp_path / name).write_bytes(content)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="--force"):
        save(result, tmp_path)
    assert contents(tmp_path) == before
    monkeypatch.chdir(tmp_path)
    save(replace(result, tables={}), ".", force=True)
    assert load(".").tables == {}
    assert mine.items() <= contents(tmp_path).items()
    assert before.keys() - contents(tmp_path).keys() == {"kinds.csv", "figures/old.png"}


def test_force_spares_a_users_file_that_has_the_name_of_a_new_table(result, tmp_path, contents):
    save(replace(result, tables={}), tmp_path)
    (tmp_path / "kinds.csv").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="is in the way"):
        save(result, tmp_path, force=True)
    assert contents(tmp_path) == before


def test_force_removes_nothing_outside_the_folder(result, tmp_path):
    folder = save(result, tmp_path / "run")
    (tmp_path / "mine").write_text("mine")
    with (folder / "files.txt").open("a") as file:
        file.write(f"../mine\n{tmp_path / 'mine'}\n")
    save(result, folder, force=True)
    assert (tmp_path / "mine").read_text() == "mine"


@pytest.mark.parametrize(
    ("out", "cause"),
    [(".", "is not a saved run"), ("run.json", "is a file"), ("run.json/run", "cannot be written")],
)
def test_no_other_place_is_written_even_with_force(result, tmp_path, contents, out, cause):
    (tmp_path / "run.json").write_text("{}")
    with pytest.raises(InputError, match=cause):
        require_writable(tmp_path / out, force=True)
    with pytest.raises(InputError, match=cause):
        save(result, tmp_path / out, force=True)
    assert contents(tmp_path) == {"run.json": b"{}"}


def test_asking_leaves_no_trace(tmp_path, contents):
    require_writable(tmp_path / "a" / "b", force=False)
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(("error", "raised"), FAILURES)
@pytest.mark.parametrize(
    ("owner", "name", "call"), [(Path, "write_bytes", 3), (os, "fsync", 2), (os, "fsync", 5)]
)
def test_a_failed_save_leaves_nothing(
    result, tmp_path, monkeypatch, contents, owner, name, call, error, raised
):
    fail_at(monkeypatch, owner, name, call, error)
    with pytest.raises(raised):
        save(result, tmp_path / "a" / "run")
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(("error", "raised"), FAILURES)
@pytest.mark.parametrize(
    ("name", "call"), [("write_bytes", 2), *(("replace", n) for n in (1, 5, 6, 9))]
)
def test_a_failed_replacement_keeps_the_old_run(
    result, tmp_path, monkeypatch, contents, name, call, error, raised
):
    before = contents(save(result, tmp_path))
    fail_at(monkeypatch, Path, name, call, error)
    with pytest.raises(raised):
        save(replace(result, tables={}), tmp_path, force=True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("error", "raised"), FAILURES)
def test_one_file_is_written_whole_or_not_at_all(tmp_path, monkeypatch, contents, error, raised):
    write_file(tmp_path / "page", b"first")
    with pytest.raises(InputError, match="--force"):
        write_file(tmp_path / "page", b"second")
    with pytest.raises(InputError, match="is a folder"):
        write_file(tmp_path, b"second", force=True)
    fail_at(monkeypatch, os, "fsync", 1, error)
    with pytest.raises(raised):
        write_file(tmp_path / "page", b"second", force=True)
    assert contents(tmp_path) == {"page": b"first"}
    write_file(tmp_path / "page", b"second", force=True)
    assert contents(tmp_path) == {"page": b"second"}


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda document: document["run"].update(format_version=99), "Install a newer"),
        (lambda document: document.pop("run"), "not the record of a run"),
        (lambda document: document["run"].pop("parameters"), "'parameters' is missing"),
        (lambda document: document["run"].update(arguments=[]), "arguments is of the wrong type"),
        (lambda document: document["rows"][0].pop("district"), "'district' is missing"),
        (lambda document: document["rows"][0].update(mortality_pct="a"), "is damaged"),
    ],
)
def test_a_damaged_record_is_refused(result, tmp_path, damage, cause):
    document = json.loads(result.to_json())
    damage(document)
    (tmp_path / "run.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=cause):
        load(tmp_path)


def test_a_missing_or_cut_record_is_refused(result, tmp_path):
    with pytest.raises(InputError, match="is not a saved run"):
        load(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        load(tmp_path / "nowhere")
    (tmp_path / "run.json").write_text(result.to_json()[:500])
    with pytest.raises(InputError, match="is damaged"):
        load(tmp_path)
