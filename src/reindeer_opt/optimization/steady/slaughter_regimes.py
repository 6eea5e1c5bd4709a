"""Moved to `slaughter`."""

from .slaughter import CALVES

__all__ = ["CALVES"]
