"""Read a user's file, and refuse one that is too large or is not text."""

import math
import os
import re
from os import PathLike
from pathlib import Path

from charset_normalizer import from_bytes

from ..errors import InputError

MOST_BYTES = 50_000_000

# In order of preference. By its own judgement, the library misreads short tables.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
# The Nordic letters of Mac Roman pass for these signs of Windows-1252: Kyrö becomes Kyrš.
_MAC_LETTER = re.compile(r"[A-Za-z][ŠšŒ¿¾]|(?<![^\W_])[ŠŒ¿¾®¯€…][a-z]{2}")
_WINDOWS_LETTER = re.compile(r"[à-ÿ]")


def read_text(path: Path, most_bytes: int | None = MOST_BYTES) -> str:
    """The text of `path`, with lines that end in a line feed."""
    # With no threshold, the library gives every encoding that fits, however odd a table may look.
    matches = from_bytes(read_bytes(path, most_bytes), cp_isolation=_ENCODINGS, threshold=math.inf)
    best = min(matches, key=lambda match: _ENCODINGS.index(match.encoding), default=None)
    text = "" if best is None else str(best).lstrip("\ufeff").rstrip("\x00\x1a")
    if best is None or "\x00" in text:
        raise InputError(
            f"{path}: is not text in UTF-8, Windows-1252 or UTF-16 with a byte-order mark. It may "
            "be a workbook under another suffix, or in another encoding. Save it as UTF-8."
        )
    if best.encoding == "cp1252" and _MAC_LETTER.search(text) and not _WINDOWS_LETTER.search(text):
        raise InputError(f"{path}: seems to be in Mac Roman, which is not read. Save it as UTF-8.")
    return re.sub(r"\r\r\n|\r\n?", "\n", text)


def read_bytes(path: Path, most_bytes: int | None = MOST_BYTES) -> bytes:
    """The content of `path`, of which no more is read than the limit."""
    try:
        with expanded(path).open("rb") as file:
            content = file.read(-1 if most_bytes is None else most_bytes + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    if most_bytes is not None and len(content) > most_bytes:
        raise InputError(f"{path}: is over the limit of {most_bytes / 1e6:g} MB.")
    return content


def expanded(path: str | PathLike[str]) -> Path:
    """`path` with `~` as the home folder. A name such as `~old.csv`, of no user, stays as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def unreadable(path: Path, error: OSError) -> InputError:
    """The error for a file that the system would not let us read."""
    return InputError(f"{path}: cannot be read: {error.strerror or error}.")
