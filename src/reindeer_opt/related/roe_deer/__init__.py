"""Roe deer on a daily energy budget, after Jellema (1997)."""

from .herd import MODEL as MODEL
from .herd import Herd
from .month import Month
from .reproduction import life_table, litter

__all__ = ["Herd", "Month", "life_table", "litter"]
