"""Save a run as a folder, and load it again."""

import json
from collections.abc import Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import InputError
from ...inputs.text_files import expanded, read_text, unreadable
from ..result import Result, result_from_document
from .atomic import DRAFT_PREFIX, draft_for, explaining_failure, files_in, write_folder
from .migration import FORMAT_VERSION, upgraded
from .spreadsheet import safe_name, to_csv, to_xlsx

_RECORD = "run.json"
_WORKBOOK = "tables.xlsx"
_MOST_CELLS_IN_A_SHEET = 500_000
"""A workbook is put together in memory, at about 400 bytes a cell."""
_FILE_LIST = "files.txt"
_FILE_LIST_TITLE = "# reindeer-opt wrote these files, and --force replaces only these."
_CLUTTER = (".DS_Store", "Thumbs.db", "desktop.ini", DRAFT_PREFIX)
_RUN_FIELDS: dict[str, Any] = {
    "command": str,
    "arguments": dict,
    "inputs": list | None,
    "parameters": dict,
    "parameter_status": dict,
    "parameters_given": list,
    "seed": int | None,
    "versions": dict,
}


def require_writable(out: str | PathLike[str], *, force: bool) -> None:
    """Refuse, before any long computation, a place where `save` would not write."""
    folder = expanded(out)
    with explaining_failure(folder), draft_for(folder):
        _replaceable_files(folder, force)


def save(result: Result, out: str | PathLike[str], *, force: bool = False) -> Path:
    """Write the tables, the figures and the record of a result, all or nothing.

    Arguments:
        result: What any of the functions returned.
        out: A new or empty folder.
        force: Whether `out` may hold an earlier run. Its files are replaced, and any others stay.
    """
    folder = expanded(out)
    with explaining_failure(folder):
        replacing = _replaceable_files(folder, force)
    write_folder(folder, partial(_fill, result), replacing)
    return folder


def write_figures(result: Result, folder: Path) -> None:
    """Write each figure as PNG and SVG in `folder`, which is made only if there are figures."""
    for name, figure in result.plot().items():
        from ..display.style import image_bytes

        folder.mkdir(parents=True, exist_ok=True)
        for image_format in ("png", "svg"):
            (folder / f"{name}.{image_format}").write_bytes(image_bytes(figure, image_format))


def read_run(path: str | PathLike[str]) -> Result:
    """The run in a folder or a JSON file, without the view that `load` adds."""
    record = _record_at(expanded(path))
    text = read_text(record, most_bytes=None)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{record}: is damaged or is not the JSON of a run: {error}.") from error
    _require_known_format(document, record)
    try:
        document = upgraded(document)
        for name, kind in _RUN_FIELDS.items():
            if not isinstance(document["run"][name], kind):
                raise TypeError(f"{name} is of the wrong type")
        return result_from_document(document)
    except KeyError as error:
        raise InputError(f"{record}: the record is damaged: {error} is missing.") from error
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{record}: the record is damaged: {error}.") from error


def _replaceable_files(folder: Path, force: bool) -> list[str]:
    """The files of the earlier run in `folder`, if it is one that may be replaced."""
    if folder.is_file():
        raise InputError(f"{folder} exists and is a file. A run is saved in a folder.")
    if not folder.exists() or all(entry.name.startswith(_CLUTTER) for entry in folder.iterdir()):
        return []
    file_list = folder / _FILE_LIST
    lines = file_list.read_text("utf-8", "replace").splitlines() if file_list.is_file() else []
    if lines[:1] != [_FILE_LIST_TITLE]:
        raise InputError(
            f"{folder} exists and holds files, but is not a saved run, so not even --force "
            "writes there. Choose a new folder."
        )
    if not force:
        raise InputError(
            f"{folder} exists. Choose another name, or give --force to replace the run in it."
        )
    # Only what is really under the folder, whatever the list may say.
    return sorted({_FILE_LIST, *lines[1:]}.intersection(files_in(folder)))


def _fill(result: Result, folder: Path) -> None:
    tables = {"rows": result.rows, **result.tables}
    taken: set[str] = set()
    for name, table in tables.items():
        (folder / f"{safe_name(name, taken)}.csv").write_bytes(to_csv(table).encode())
    too_large = pd.DataFrame({"note": ["This table is too large for a sheet. See its CSV file."]})
    sheets = [
        (name, table if table.size <= _MOST_CELLS_IN_A_SHEET else too_large)
        for name, table in tables.items()
    ]
    (folder / _WORKBOOK).write_bytes(to_xlsx([*sheets, ("about", _about(result))]))
    (folder / _RECORD).write_bytes(result.to_json().encode())
    write_figures(result, folder / "figures")
    (folder / _FILE_LIST).write_bytes("\n".join([_FILE_LIST_TITLE, *files_in(folder), ""]).encode())


def _about(result: Result) -> pd.DataFrame:
    """What someone who gets only the workbook must know to read it."""

    def lines() -> Iterator[tuple[str, str | None, Any]]:
        run = result.run
        yield "run", "command", run["command"]
        yield "run", "seed", run["seed"]
        yield from (("failure", None, failure) for failure in result.failures)
        yield from ((note.kind.value, None, note.text) for note in result.notes)
        for name, value in result.summary.items():
            if not isinstance(value, list | dict):
                yield "summary", name, value
        for name, value in run["parameters"].items():
            yield f"parameter ({run['parameter_status'].get(name)})", name, value
        yield from (("version", name, version) for name, version in run["versions"].items())

    return pd.DataFrame(lines(), columns=["kind", "name", "value"], dtype=object)


def _record_at(path: Path) -> Path:
    try:
        if not path.is_dir():
            return path
        if (path / _RECORD).exists():
            return path / _RECORD
    except OSError as error:
        raise unreadable(path, error) from error
    raise InputError(f"{path}: is not a saved run, since it has no {_RECORD}.")


def _require_known_format(document: Any, record: Path) -> None:
    run = document.get("run") if isinstance(document, dict) else None
    version = run.get("format_version") if isinstance(run, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{record}: is not the record of a run, since it has no format version.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{record}: has format version {version}, but this release reads only up to "
            f"{FORMAT_VERSION}. Install a newer reindeer-opt."
        )
