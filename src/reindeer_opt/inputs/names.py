"""District names as people and other programs write them."""

import re
import unicodedata
from decimal import Decimal

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\xad"))


def tidy(text: str) -> str:
    """`text` with composed letters, single plain spaces and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return " ".join(text.split())


def name_key(name: str) -> str | Decimal:
    """The same for a name in any case, spacing and Unicode form, and for 7, 07 and 7.0."""
    bare = tidy(name).casefold().lstrip("'")
    is_number = re.fullmatch(r"[0-9]+([.,][0-9]*)?", bare)
    return Decimal(bare.replace(",", ".")) if is_number else bare
