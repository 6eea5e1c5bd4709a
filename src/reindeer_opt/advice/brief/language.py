"""The words and the number formats of one language."""

import gettext
import io
import math
from collections.abc import Iterable
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal, format_percent

_CATALOGUES = Path(__file__).with_name("locale")


def N_(english: str) -> str:
    """Mark words for the catalogue, under gettext's usual name. They are translated when used."""
    return english


class Language:
    """English is the language of the source, and each other one has a gettext catalogue."""

    def __init__(self, code: str) -> None:
        self.code, self.translations = code, gettext.NullTranslations()
        if (catalogue := _CATALOGUES / code / "LC_MESSAGES" / "brief.po").is_file():
            compiled = io.BytesIO()
            write_mo(compiled, read_po(io.BytesIO(catalogue.read_bytes())))
            self.translations = gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))

    def gettext(self, english: str, /, **blanks: object) -> str:
        """A sentence in this language, with its `%(name)s` blanks filled in."""
        return self.translations.gettext(english) % blanks

    def number(self, value: float, digits: int | None = None) -> str:
        """A whole number, rounded to some significant `digits` so as not to look exact."""
        if not math.isfinite(value):
            return "–"
        rounded = round(float(f"{value:.{digits}g}") if digits else value)
        return format_decimal(rounded, locale=self.code).replace("-", "−")

    def decimal(self, value: float) -> str:
        """A setting as it was given."""
        return format_decimal(value, "#,##0.######", locale=self.code).replace("-", "−")

    def price(self, value: float) -> str:
        """A price as it was given, with both places of cents unless it is whole."""
        pattern = "#,##0" if float(value).is_integer() else "#,##0.00####"
        return format_decimal(value, pattern, locale=self.code)

    def amount(self, value: float, unit: str) -> str:
        """A setting with its unit. The unit "share" makes it a percentage."""
        if unit in ("share", "%"):
            return self.percent(value if unit == "share" else value / 100)
        figure = self.price(value) if "€" in unit else self.decimal(value)
        return f"{figure}\xa0{unit}" if unit else figure

    def span(self, values: Iterable[float], digits: int = 3) -> str:
        """The range of some values, or one number if they round alike."""
        ends = sorted(values)
        low, high = self.number(ends[0], digits), self.number(ends[-1], digits)
        return low if low == high else f"{low} … {high}" if "−" in low else f"{low}–{high}"

    def percent(self, share: float) -> str:
        """A share as a percentage, with the decimals that it was given."""
        return format_percent(round(share, 8), locale=self.code, decimal_quantization=False)

    def chance(self, share: float) -> str:
        """Rounding must not turn a small chance into none, or a large one into a certainty."""
        if math.isnan(share):
            return "–"
        sign = "<\xa0" if share < 0.01 else ">\xa0" if share > 0.99 else ""
        return sign + self.percent(round(min(max(share, 0.01), 0.99), 2))
