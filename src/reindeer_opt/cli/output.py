"""Print a result, save it, and leave with the right exit code."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import reindeer_opt

from ..errors import InputError, unknown_name

if TYPE_CHECKING:
    from ..runs.result import Result

EXIT_FAILED_SOLVE = 1
EXIT_BAD_INPUT = 2


def tell(message: str) -> None:
    """Write a message to standard error, which keeps standard output for results."""
    print(message, file=sys.stderr)


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    """Turn an `InputError` into its list of faults and exit code 2."""
    try:
        yield
    except InputError as error:
        for fault in error.faults:
            tell(f"Error: {fault}")
        raise typer.Exit(EXIT_BAD_INPUT) from None


def deliver(
    compute: Callable[[], "Result"],
    checkpoint: Path | None,
    format: str,
    table: str | None = None,
    out: Path | None = None,
    force: bool = False,
    notes: bool = False,
) -> None:
    """Compute, print and save a result. Once it is saved, its checkpoint is no longer needed."""
    if out is not None:
        from ..runs.storage.saving import require_writable

        require_writable(out, force=force)
    result = compute()
    try:
        _print(result, format, table, notes)
    finally:
        # A misspelt table or a closed pipe must not cost the user a long run.
        if out is not None:
            tell(f"Saved in {reindeer_opt.save(result, out, force=force)}")
            if checkpoint:
                checkpoint.unlink()
    conclude(result, notes)


def announce(
    outcome: "Result | Path", texts: Callable[[Any], tuple[str, str]], notes: bool = False
) -> None:
    """Say what a function that writes its own file has done."""
    answer, message = texts(outcome)
    if answer:
        print(answer)
    tell(message)
    if not isinstance(outcome, Path):
        conclude(outcome, notes)


def conclude(result: "Result", all_notes: bool = False) -> None:
    """Tell a result's notes and failures, and set the exit code."""
    from ..runs.repr import messages

    for message in messages(result, all_notes=all_notes, how_to_see_all="--notes"):
        tell(message)
    if not result.ok:
        raise typer.Exit(EXIT_FAILED_SOLVE)


def _print(result: "Result", output_format: str, table: str | None, notes: bool) -> None:
    from ..runs.repr import conclusion, short_tables
    from ..runs.storage.spreadsheet import to_csv
    from ..runs.terminal import Shown, print_tables

    tables = {"rows": result.rows, **result.tables}
    if table is not None and table not in tables:
        raise InputError(unknown_name("table", table, tables))
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    if output_format == "json":
        print(result.to_json())
    elif output_format == "csv":
        print(to_csv(tables[table or "rows"]), end="")
    elif table is not None:
        declared = {"rows": result.view.rows, **result.view.tables}
        formats = declared[table].formats if table in declared else {}
        print_tables([Shown(tables[table], formats=formats)])
    else:
        print_tables(short_tables(result), conclusion(result, with_summary=notes))
        if result.tables:
            tell(f"More with --table: rows, {', '.join(result.tables)}")
