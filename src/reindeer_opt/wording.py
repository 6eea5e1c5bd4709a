"""The kinds of note that a result carries, and notes that name districts.

A note that is a plain string is background, and is printed only on request.
"""

from collections.abc import Sequence

_MOST_NAMED = 25


class InputWarning(str):
    """A note on the user's own data or settings. It is always printed, and first."""


class Caution(str):
    """A short note without which the answer could mislead. The first few are printed."""


def listed(names: Sequence[str]) -> str:
    """Some names in a sentence, cut short if they are many."""
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def about(names: Sequence[str], remark: str, kind: type[str] = str) -> list[str]:
    """A note of this `kind` on some districts, or no note if there are none."""
    return [kind(f"District{'s' * (len(names) > 1)} {listed(names)}: {remark}.")] if names else []
