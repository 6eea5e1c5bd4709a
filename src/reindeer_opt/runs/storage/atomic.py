"""Write a file, or a set of files, whole or not at all."""

import os
import secrets
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ...errors import InputError
from ...inputs.text_files import expanded

DRAFT_PREFIX = ".reindeer-opt-draft-"
REPLACED_PREFIX = "replaced-"


def require_writable_file(path: str | os.PathLike[str], *, force: bool) -> None:
    """Refuse, before any long computation, a place where `write_file` would not write."""
    target = expanded(path)
    with explaining_failure(target):
        if target.exists() and not target.is_file():
            raise InputError(f"{target} is a folder or a device. Give the name of a file.")
        if os.path.lexists(target) and not force:
            raise _exists(target)
        try_writing(target.resolve().parent)


def page_target(out: str | os.PathLike[str], usual_name: str, force: bool) -> Path:
    """The file for a page: `out` if it ends in `.html`, or else `usual_name` in that folder."""
    target = expanded(out)
    if target.suffix.lower() != ".html":
        if target.is_file():
            raise InputError(f"{target} is a file. Give a folder, or a name that ends in .html.")
        target /= usual_name
    require_writable_file(target, force=force)
    return target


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
    folder: Path,
    fill: Callable[[Path], None],
    replacing: Sequence[str] | Callable[[], Sequence[str]] = (),
) -> None:
    """Put into `folder` the files that `fill` writes into the empty folder that it is given.

    The files in `replacing`, named relative to `folder`, go. No other file there is touched. If
    `replacing` is a function, it is asked at the last moment, when no other process is writing.
    """
    with explaining_failure(folder):
        target = folder.resolve()
        with _draft(target if target.exists() else target.parent) as draft:
            new = draft / "new"
            new.mkdir()
            fill(new)
            names = files_in(new)
            for name in names:
                _flush(new / name)
            if _became(new, target):
                return
            with locked(target):
                old_names = replacing() if callable(replacing) else replacing
                if in_the_way := [
                    f"{folder / name} is in the way. Move it first."
                    for name in names
                    if name not in old_names and os.path.lexists(target / name)
                ]:
                    raise InputError(*in_the_way)
                _exchange(target, old_names, draft, names)


def files_in(folder: Path) -> list[str]:
    """Every file under `folder`, by its relative name."""
    # Unlike `rglob`, `walk` passes over a draft that another process has just removed.
    return sorted(
        Path(parent, name).relative_to(folder).as_posix()
        for parent, _, names in os.walk(folder)
        for name in names
    )


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other process or thread is exchanging the files in `folder`.

    The system lifts the lock if its holder is killed. Windows and some network disks cannot lock
    a folder, and there the block runs without one.
    """
    with ExitStack() as cleanup:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY)
                cleanup.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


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
        try:
            draft.mkdir(parents=True)
        except FileNotFoundError:
            # Another process had made `parent` for a draft of its own, and has just removed it.
            draft.mkdir(parents=True)
        yield draft
    finally:
        with _uninterrupted():
            shutil.rmtree(draft, ignore_errors=True)
            _remove_if_empty(missing)


def _became(new: Path, folder: Path) -> bool:
    """Rename `new` to `folder`, unless that exists, or another process has just made it."""
    if folder.exists():
        return False
    try:
        new.rename(folder)
    except OSError:
        if folder.exists():
            return False
        raise
    return True


def _exchange(folder: Path, old_names: Sequence[str], draft: Path, names: Sequence[str]) -> None:
    """Move the old files out and the draft's in, or on any failure move everything back.

    The folder itself stays, since it may hold other files or be the working directory. The old
    files wait in a visible folder, where a user can find them should the process be killed.
    """
    old = folder / f"{REPLACED_PREFIX}{secrets.token_hex(4)}"
    moves = [(folder / name, old / name) for name in old_names]
    moves += [(draft / "new" / name, folder / name) for name in names]
    begun: list[tuple[Path, Path]] = []
    with _uninterrupted():
        try:
            for source, destination in moves:
                destination.parent.mkdir(parents=True, exist_ok=True)
                begun.append((source, destination))
                source.replace(destination)
            if old_names:
                # Gone in one step, so that a `replaced-…` folder always means an unfinished save.
                old.rename(draft / "old")
        except BaseException:
            # Should this fail too, the old files are still in `old`.
            for source, destination in reversed(begun):
                if os.path.lexists(destination) and not os.path.lexists(source):
                    destination.replace(source)
            shutil.rmtree(old, ignore_errors=True)
            raise
        finally:
            _remove_if_empty({(folder / name).parent for name in (*old_names, *names)} - {folder})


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
