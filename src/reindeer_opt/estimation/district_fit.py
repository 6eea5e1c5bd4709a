"""Moved to `district.py`."""

from .district import fitted_values

__all__ = ["fitted_values"]
