"""Turn a user's file into text, whichever program saved it."""

import codecs
import os
import re
from os import PathLike
from pathlib import Path

from ..errors import InputError

MOST_BYTES = 50_000_000

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: Path, most_bytes: int | None = MOST_BYTES) -> str:
    """The text of `path`, with no byte-order mark and with lines that end in a line feed."""
    path = expanded(path)
    try:
        require_small(str(path), path.stat().st_size, most_bytes)
        with path.open("rb") as file:
            # A pipe or a device has no size until it is read.
            content = file.read(-1 if most_bytes is None else most_bytes + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    require_small(str(path), len(content), most_bytes)
    text = _decode(content, path).lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise _not_text(path)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def expanded(path: str | PathLike[str]) -> Path:
    """`path` with `~` as the home folder. A name such as `~old.csv`, of no user, stays as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def require_small(what: str, size_bytes: int, most_bytes: int | None = MOST_BYTES) -> None:
    """Refuse a file that is past the size limit."""
    if most_bytes is not None and size_bytes > most_bytes:
        raise InputError(
            f"{what}: {size_bytes:,} bytes is over the limit of {most_bytes / 1e6:g} MB."
        )


def unreadable(path: Path, error: OSError) -> InputError:
    """The error for a file that the system would not let us read."""
    return InputError(f"{path}: cannot be read: {error.strerror or error}.")


def _decode(content: bytes, path: Path) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: is a workbook or another office document, not a text file.")
    for encoding in _encodings(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise _not_text(path)


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    # In UTF-16 every other byte of Latin text is zero.
    start = content[:4096].rstrip(b"\x00")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "mac_roman" if _is_from_a_mac(content) else "cp1252")


def _is_from_a_mac(content: bytes) -> bool:
    """Whether it is Excel's "CSV (Macintosh)", by its line ends or by its Nordic letters."""
    if re.search(rb"[\xe4\xe5\xf6\xf8]", content):  # Windows has ä, å, ö and ø there.
        return False
    has_mac_lines = b"\r" in content and b"\n" not in content
    return has_mac_lines or bool(re.search(rb"[A-Za-z][\x8a\x8c\xbe\xbf][a-z]", content))


def _not_text(path: Path) -> InputError:
    return InputError(f"{path}: is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
