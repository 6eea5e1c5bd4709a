"""Turn one cell into a name, a yes or no, or a checked number."""

import datetime
import math
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from ...errors import InputError
from ..columns import NAME, YEAR, YEAR_ADVICE, YES_OR_NO, Column
from ..names import tidy
from ..years import autumn_year

MISSING = {
    *("", ".", "..", "...", "....", "…", ":", "na", "n/a", "n.a.", "#n/a", "nan", "null"),
    *("ei tietoa", "puuttuu", "#puuttuu!", "saknas", "#saknas!", "mangler", "#i/t"),
}
NIL = {"-", "--", "–", "—", "−"}
# Provisional, estimated or revised, as in 5600*, 5600 p and 5600 (e), or a footnote's number.
_FLAG = re.compile(
    r"(?<=\S)( ?\*+| ?\([per]\)|(?<=\d) ?p|(?<=\d) [er]| \(?\d\)| ?⁽?[¹²³⁴-⁹][⁾)]|(?<=\d)[¹²³⁴-⁹])$"
)
_YES = ("yes", "y", "kyllä", "ja", "juo", "true", "tosi", "sant", "sann", "1", "1.0", "1,0")
_NO = (
    *("no", "n", "ei", "nej", "nei", "ii", "false", "epätosi", "falskt", "usann"),
    *("0", "0.0", "0,0"),
)
_SWITCH = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)

_SIGNS = str.maketrans("−–’", "--'")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}", re.ASCII)
_NUMBER = re.compile(
    r"(?P<whole>[+-]?(?:[1-9]\d{0,2}(?P<gap>[ .,'])\d{3}(?:(?P=gap)\d{3})*(?![eE])|\d*))"
    r"(?:(?P<mark>[.,])(?P<decimals>\d*))?(?P<exponent>[eE][+-]?\d{1,3})?",
    re.ASCII,
)
# Such as 1.1.2008, 2008-01-01, 3.huhti and Jun-05.
_DATE = re.compile(
    r"\d{1,4}([./-])\d{1,2}\1\d{1,4}\b.*|\d\d?[./-][^\W\d]{3,}([ ./-]\d+)?|[^\W\d]{3,}[./-]\d{2,4}"
)
_EUROS = re.compile(r"^(€|eur) ?| ?(€|eur|euros?|euroa|e)(?P<per> ?/ ?\w+)?$", re.IGNORECASE)
_OTHER_CURRENCY = re.compile(r"[$£]|(?<![^\W\d])(kr|sek|nok|usd)\b", re.IGNORECASE)
_ERROR = re.compile(r"#[A-ZÅÄÖØ/0]+[!?]|#N/A")
_OTHER_MARK = {".": ",", ",": "."}


Cells = Sequence[Any]


class Percentage(NamedTuple):
    """A workbook's number in percent format, which holds 0.034 where it shows 3.4%."""

    fraction: float

    def __repr__(self) -> str:
        return f"{self.fraction * 100:.15g}%"


class MaybePercentage(float):
    """A number of at most 1 whose format cannot be seen, so that 0.03 may be shown as 3%."""


class UnsavedFormula(NamedTuple):
    """A workbook's formula that has not been calculated since a program wrote it."""

    cell: str
    """Such as C1."""
    formula: str

    def __repr__(self) -> str:
        return str(self.formula)[:60]

    @property
    def explained(self) -> str:
        """For a message that has named its row and column."""
        return (
            f"holds the formula {self}, which seems never to have been calculated. Open the "
            "workbook in a spreadsheet, force a hard recalculation (Ctrl+Shift+F9 in LibreOffice, "
            "Ctrl+Alt+F9 in Excel) and save it. If the formula does give 0, type 0 in its place."
        )

    @property
    def located(self) -> str:
        """For any other message."""
        return f"cell {self.cell} {self.explained}"


class Undecided(NamedTuple):
    """A number such as `1,836`, whose mark may start the decimals or part the thousands."""

    text: str
    mark: str

    def decide(self, column: Column, decimal_marks: set[str], point_is_usual: bool) -> float:
        """The one reading that the column and the `decimal_marks` of other numbers leave open."""
        small = float(self.text.replace(",", "."))
        large = float(self.text.replace(self.mark, ""))
        if decimal_marks == {_OTHER_MARK[self.mark]}:
            return column.checked(large)
        # Of three signs that the mark starts the decimals, two are needed.
        is_seen_elsewhere = decimal_marks == {self.mark}
        is_usual = self.mark == "." and point_is_usual and "," not in decimal_marks
        if sum([is_seen_elsewhere, is_usual, column.is_plausible(small)]) >= 2:
            return column.checked(small)
        if column.unit == "animals" and not (decimal_marks or is_usual):
            return column.checked(large)
        mark = "comma" if self.mark == "," else "point"
        raise InputError(
            f"{self.text!r} is ambiguous: the {mark} may be a thousands separator or a decimal "
            f"{mark}. Write {large:.0f} for the one, or {self.text}0 for the other."
        )


def cell_at(cells: Cells, position: int) -> Any:
    """None beyond the end of a short row."""
    return cells[position] if position < len(cells) else None


def without_flag(text: str) -> str:
    """`text` without the mark of a provisional value or of a footnote."""
    return _FLAG.sub("", text)


def is_blank(cell: object) -> bool:
    """Whether `cell` shows nothing."""
    return cell is None or (isinstance(cell, str) and not tidy(cell))


def is_comment(cell: object) -> bool:
    """Whether `cell` begins with `#`, and is not a spreadsheet's error such as `#REF!`."""
    return isinstance(cell, str) and cell.startswith("#") and not _ERROR.fullmatch(cell)


def is_text(cell: object) -> bool:
    """Whether `cell` has words, other than yes, no and the marks for a missing value."""
    if not isinstance(cell, str) or not re.search(r"[^\W\d_]|[%€]", cell):
        return False
    word = tidy(cell).casefold()
    return word not in _SWITCH and word not in MISSING


def is_number_like(cell: object) -> bool:
    """Whether `cell` is meant as a number, however badly it is written."""
    if isinstance(cell, str):
        return cell[:1].isdigit() or tidy(cell).lstrip("+-−–.,'<>~€ ")[:1].isdigit()
    return cell is not None and not isinstance(cell, bool)


def is_number(cell: object) -> bool:
    """Whether `cell` is meant as a number and has no words, unlike the unit `1000 ha`."""
    return is_number_like(cell) and not (isinstance(cell, str) and re.search(r"[a-z]{2}", cell))


def parse_cell(cell: Any, column: Column, decimal_marks: set[str]) -> Any:
    """The value in `cell`, or `Undecided`. Adds the decimal mark that it proves, if any."""
    if is_blank(cell):
        raise InputError("is empty.")
    if isinstance(cell, UnsavedFormula):
        raise InputError(cell.explained)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise _date_fault(cell, column)
    if column.name == NAME:
        return _name(cell)
    if column.unit == YES_OR_NO:
        return _switch(cell)
    if isinstance(cell, str):
        return _number_in_text(tidy(cell), column, decimal_marks)
    if isinstance(cell, Percentage):
        # Excel keeps 15 digits, and 0.034 * 100 is not 3.4.
        return _from_percent(float(f"{cell.fraction * 100:.15g}"), column)
    if isinstance(cell, MaybePercentage) and column.unit == "%":
        raise InputError(
            f"may be {cell:g}% or {cell * 100:g}%, since the formats of an xlsb file cannot be "
            "seen. Save the workbook as xlsx."
        )
    return checked_number(cell, column)


def checked_number(value: object, column: Column) -> float:
    """Return `value`, or refuse it unless it is a number in the column's range."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"must be a number, not {quoted(value)}.")
    try:
        return column.checked(float(value))
    except OverflowError:
        return column.checked(math.inf)


def quoted(cell: object) -> str:
    """`cell` for a message: quoted, printable and short."""
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        cell = str(cell).removesuffix(" 00:00:00")
    return repr(cell[:60] + "…" if isinstance(cell, str) and len(cell) > 60 else cell)


def listed(texts: list[str]) -> str:
    """The first of `texts`, quoted."""
    return ", ".join(map(quoted, texts[:15])) + (", …" if texts[15:] else "")


def _name(cell: object) -> str:
    name = tidy(f"{cell:.15g}" if isinstance(cell, float) else str(cell))
    if any(unicodedata.category(letter) == "Cc" for letter in name):
        raise InputError(f"{quoted(name)} holds a control character. Type the name again.")
    return name


def _switch(cell: object) -> bool:
    word = tidy(str(cell)).casefold()
    if word not in _SWITCH:
        advice = "" if word.isascii() else " If its letters look wrong, save the file as UTF-8."
        raise InputError(f"must be yes or no, not {quoted(cell)}.{advice}")
    return _SWITCH[word]


def _number_in_text(text: str, column: Column, decimal_marks: set[str]) -> float | Undecided:
    if text.isascii() and text.isdigit():
        return column.checked(float(text))
    if column.name == YEAR and (autumn := autumn_year(text)) and autumn >= 1000:
        return column.checked(autumn)
    digits = (
        _without_unit(text, column).translate(_SIGNS).removeprefix("'").removesuffix("%").rstrip()
    )
    in_percent = text.endswith("%")
    if either_way := _EITHER_WAY.fullmatch(digits):
        mark = either_way["mark"]
        if column.name == YEAR:
            return column.checked(float(digits.replace(mark, "")))
        if not in_percent and column.allows(abs(float(digits.replace(mark, "")))):
            return Undecided(digits, mark)
        number = float(digits.replace(",", "."))
    else:
        number = _plain_number(digits, text, column, decimal_marks)
    return _from_percent(number, column) if in_percent else column.checked(number)


def _without_unit(text: str, column: Column) -> str:
    """A number may carry its column's own unit, as in `10,20 €` and `40 000 ha`."""
    if not column.unit.startswith("€"):
        return text.removesuffix(column.unit)
    if _OTHER_CURRENCY.search(text):
        raise InputError(f"must be in euros, not {quoted(text)}. Convert it.")
    euros = _EUROS.search(text)
    per = (euros["per"] or "").strip("/ ") if euros else ""
    is_per_animal = per in ("animal", "poro", "ren", "rein") and not re.search("kg|ha", column.unit)
    fits = not per or is_per_animal or column.unit.startswith(f"€/{per} ") or column.unit[2:] == per
    return _EUROS.sub("", text, count=1) if fits else text


def _plain_number(digits: str, text: str, column: Column, decimal_marks: set[str]) -> float:
    parts = _NUMBER.fullmatch(digits)
    if parts is not None:
        gap, mark = parts["gap"], parts["mark"]
        whole, decimals = parts["whole"].replace(gap or " ", ""), parts["decimals"] or ""
        if (whole.strip("+-") or decimals) and (gap is None or gap != mark):
            if mark or gap in _OTHER_MARK:
                decimal_marks.add(mark or _OTHER_MARK[gap])
            return float(f"{whole}.{decimals}{parts['exponent'] or ''}")
    if _DATE.fullmatch(text):
        raise _date_fault(text, column)
    advice = (
        " Write one year, such as 2008, or one herding year, such as 2008/09."
        if column.name == YEAR
        else ""
    )
    raise InputError(f"must be a number, not {quoted(text)}.{advice}")


def _from_percent(percent: float, column: Column) -> float:
    if column.unit == "%":
        return column.checked(percent)
    if column.unit == "ratio":
        return column.checked(float(Decimal(repr(percent)) / 100))
    raise InputError(f"is a percentage, {percent:g}%, but the column's unit is {column.unit}.")


def _date_fault(cell: object, column: Column) -> InputError:
    advice = YEAR_ADVICE if column.name == YEAR else "Change the cell's format and type it again."
    return InputError(f"holds a date, {quoted(cell)}. {advice}")
