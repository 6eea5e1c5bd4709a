"""Moved to `biology_notes.py`."""

from .biology_notes import fitted_tables

__all__ = ["fitted_tables"]
