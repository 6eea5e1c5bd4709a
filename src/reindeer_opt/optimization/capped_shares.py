"""Moved to `year_block`."""

from .year_block import CappedShares

__all__ = ["CappedShares"]
