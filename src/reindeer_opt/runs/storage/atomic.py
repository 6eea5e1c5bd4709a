"""Write a file, or a set of files, whole or not at all: in a temporary folder, and then renamed."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ...errors import InputError
from ...inputs.text_files import expanded

DRAFT_PREFIX = ".reindeer-opt-draft-"


def page_target(out: str | os.PathLike[str], usual_name: str, force: bool) -> Path:
    """The file for a page: `out` if it ends in `.html`, or else `usual_name` in that folder.

    A place that cannot be written is refused now, before any long computation.
    """
    target = expanded(out)
    with explaining_failure(target):
        if target.suffix.lower() != ".html":
            if target.is_file():
                raise InputError(
                    f"{target} is a file. Give a folder, or a name that ends in .html."
                )
            target /= usual_name
        _require_free(target, force)
        with draft_for(target):
            return target


def write_file(path: str | os.PathLike[str], content: bytes, *, force: bool = False) -> Path:
    """Write `content` to `path`, and replace a file that is there only with `force`."""
    path = expanded(path)
    with explaining_failure(path), draft_for(path) as draft:
        _require_free(path, force)
        (draft / "new").write_bytes(content)
        _flush(draft / "new")
        if path.exists():
            shutil.copymode(path, draft / "new")
        _move(draft / "new", path.resolve())
    return path


def write_folder(folder: Path, fill: Callable[[Path], None], replacing: Sequence[str] = ()) -> None:
    """Put into `folder` the files that `fill` writes into the empty folder that it is given.

    The files in `replacing`, named relative to `folder`, go. No other file there is touched.
    """
    with explaining_failure(folder), draft_for(folder) as draft:
        new = draft / "new"
        new.mkdir()
        fill(new)
        names = files_in(new)
        for name in names:
            _flush(new / name)
        if not folder.exists():
            _move(new, folder.resolve())
            return
        # The folder itself stays, since it may hold the user's files or be the working directory.
        if in_the_way := [
            f"{folder / name} is in the way. Move it first."
            for name in names
            if name not in replacing and os.path.lexists(folder / name)
        ]:
            raise InputError(*in_the_way)
        moves = [(folder / name, draft / "old" / name) for name in replacing]
        _move_all_or_none([*moves, *((new / name, folder / name) for name in names)])
        for subfolder in {(folder / name).parent for name in replacing} - {folder}:
            with suppress(OSError):  # It is not empty.
                subfolder.rmdir()


def files_in(folder: Path) -> list[str]:
    """Every file under `folder`, by its relative name."""
    files = filter(Path.is_file, folder.rglob("*"))
    return sorted(file.relative_to(folder).as_posix() for file in files)


@contextmanager
def draft_for(target: Path) -> Iterator[Path]:
    """A temporary folder as near to `target` as exists, so that a rename never crosses disks."""
    target = target.resolve()
    nearest = next(folder for folder in (target, *target.parents) if folder.exists())
    if nearest == target and not target.is_dir():
        nearest = target.parent
    with TemporaryDirectory(prefix=DRAFT_PREFIX, dir=nearest) as draft:
        yield Path(draft)


@contextmanager
def explaining_failure(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into an `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from error


def _require_free(file: Path, force: bool) -> None:
    if file.exists() and not file.is_file():
        raise InputError(f"{file} is a folder or a device. Give the name of a file.")
    if os.path.lexists(file) and not force:
        raise InputError(f"{file} exists. Choose another name, or give --force to replace it.")


def _flush(file: Path) -> None:
    # Some disks report that they are full only now.
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())


def _move(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    source.replace(destination)


def _move_all_or_none(moves: Sequence[tuple[Path, Path]]) -> None:
    """Undo the moves at Ctrl-C, or if one fails, as it does on a workbook that Excel has open."""
    begun = []
    try:
        for source, destination in moves:
            begun.append((source, destination))
            _move(source, destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source) and os.path.lexists(destination):
                destination.replace(source)
        raise
