"""The marks that statistics offices put in place of a number, or after it."""

import re

MISSING = {
    *("", ".", "..", "...", "....", "…", ":", "na", "n/a", "n.a.", "#n/a", "nan", "null"),
    *("ei tietoa", "puuttuu", "#puuttuu!", "saknas", "#saknas!", "mangler", "#i/t"),
}
NIL = {"-", "--", "–", "—", "−"}
# Provisional, estimated or revised, as in 5600*, 5600 p and 5600 (e), or a footnote's number.
_FLAG = re.compile(
    r"(?<=\S)( ?\*+| ?\([per]\)|(?<=\d) ?p|(?<=\d) [er]| \(?\d\)| ?⁽?[¹²³⁴-⁹][⁾)]|(?<=\d)[¹²³⁴-⁹])$"
)


def without_flag(text: str) -> str:
    """`text` without the mark of a provisional value or of a footnote."""
    return _FLAG.sub("", text)
