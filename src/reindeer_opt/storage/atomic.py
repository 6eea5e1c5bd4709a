"""Write a file, or a set of files, whole or not at all."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError
from ..text_files import expanded

DRAFT_PREFIX = ".reindeer-opt-draft-"


def require_writable_file(path: str | os.PathLike[str], *, force: bool) -> None:
    """Refuse, before any long computation, a place where `write_file` would not write."""
    target = expanded(path)
    with explaining_failure(target):
        if target.exists() and not target.is_file():
            raise InputError(f"{target} is a folder or a device. Give the name of a file.")
        if os.path.lexists(target) and not force:
            raise _exists(target)
        try_writing(target.resolve().parent)


def write_file(path: str | os.PathLike[str], content: bytes, *, force: bool = False) -> Path:
    """Write `content` to `path`, and replace a file that is there only with `force`."""
    require_writable_file(path, force=force)
    path = expanded(path)
    with explaining_failure(path):
        target = path.resolve()
        with _draft(target.parent) as draft:
            (draft / "new").write_bytes(content)
            _flush(draft / "new")
            if target.exists():
                if not force:
                    raise _exists(target)
                shutil.copymode(target, draft / "new")
            (draft / "new").replace(target)
    return path


def write_folder(
    folder: Path, fill: Callable[[Path], None], replacing: Collection[str] = ()
) -> None:
    """Put into `folder` the files that `fill` writes into the empty folder that it is given.

    The files in `replacing`, named relative to `folder`, go. No other file there is touched.
    """
    with explaining_failure(folder):
        target = folder.resolve()
        existed = target.exists()
        with _draft(target if existed else target.parent) as draft:
            new = draft / "new"
            new.mkdir()
            fill(new)
            names = files_in(new)
            for name in names:
                _flush(new / name)
            if not existed:
                new.rename(target)
                return
            taken = [
                name for name in names if name not in replacing and os.path.lexists(target / name)
            ]
            if taken:
                raise InputError(
                    *(f"{folder / name} is in the way. Move it first." for name in taken)
                )
            _exchange(target, new, names, replacing)


def files_in(folder: Path) -> list[str]:
    """Every file under `folder`, by its relative name."""
    return sorted(
        file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()
    )


def try_writing(folder: Path) -> None:
    """Raise the system's error unless files can be made in `folder`, and leave no trace."""
    with _draft(folder):
        pass


@contextmanager
def explaining_failure(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into an `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from error


def _exists(path: Path) -> InputError:
    return InputError(f"{path} exists. Choose another name, or give --force to replace it.")


@contextmanager
def _draft(parent: Path) -> Iterator[Path]:
    """A hidden folder in `parent`, from which a rename never has to cross disks."""
    missing = [folder for folder in (parent, *parent.parents) if not folder.exists()]
    draft = parent / f"{DRAFT_PREFIX}{secrets.token_hex(4)}"
    try:
        draft.mkdir(parents=True)
        yield draft
    finally:
        with _uninterrupted():
            shutil.rmtree(draft, ignore_errors=True)
            _remove_if_empty(missing)


def _exchange(folder: Path, new: Path, names: list[str], replacing: Collection[str]) -> None:
    """Move the old files out and the new ones in, or on any failure move everything back.

    The folder itself stays, since it may hold other files or be the working directory.
    """
    old = folder / f"replaced-{secrets.token_hex(4)}"
    moves = [(folder / name, old / name) for name in replacing]
    moves += [(new / name, folder / name) for name in names]
    begun: list[tuple[Path, Path]] = []
    with _uninterrupted():
        try:
            for source, destination in moves:
                destination.parent.mkdir(parents=True, exist_ok=True)
                begun.append((source, destination))
                source.replace(destination)
        except BaseException:
            # Should this fail too, the old files are still in `old`.
            for source, destination in reversed(begun):
                if not os.path.lexists(source):
                    destination.replace(source)
            shutil.rmtree(old, ignore_errors=True)
            raise
        else:
            shutil.rmtree(old, ignore_errors=True)
        finally:
            _remove_if_empty({(folder / name).parent for name in (*replacing, *names)} - {folder})


def _remove_if_empty(folders: Collection[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _flush(file: Path) -> None:
    # Some disks report that they are full only now.
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    deferred: list[int] = []
    handlers = {
        number: signal.signal(number, lambda received, _: deferred.append(received))
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if deferred:
            signal.raise_signal(deferred[0])


def page_target(out: str | os.PathLike[str], usual_name: str, force: bool) -> Path:
    """The file for a page: `out` if it ends in `.html`, or else `usual_name` in that folder."""
    target = expanded(out)
    if target.suffix.lower() != ".html":
        if target.is_file():
            raise InputError(f"{target} is a file. Give a folder, or a name that ends in .html.")
        target /= usual_name
    require_writable_file(target, force=force)
    return target
