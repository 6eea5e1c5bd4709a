"""Years as people write them."""

import re
from datetime import date
from numbers import Real

_WHOLE = re.compile(r"(\d{1,9})([.,]0*)?", re.ASCII)
_HERDING_YEAR = re.compile(r"(\d{4}) ?[/–—−‑-] ?['’]?(\d{4}|\d\d)", re.ASCII)
today = date.today


def is_future(year: int) -> bool:
    """Whether nothing can yet have been counted or surveyed in `year`."""
    return year > today().year


def autumn_year(written: object) -> int | None:
    """2012 for 2012, 2012.0, "2012" and the herding year "2012/13". None for what is no year."""
    if isinstance(written, str):
        text = " ".join(written.split())
        if years := _HERDING_YEAR.fullmatch(text):
            return int(years[1]) if str(int(years[1]) + 1).endswith(years[2]) else None
        return int(whole[1]) if (whole := _WHOLE.fullmatch(text)) else None
    if isinstance(written, Real) and not isinstance(written, bool) and written % 1 == 0:
        return int(float(written))
    return None
