"""Moved to `outlook.py`."""

from .outlook import Pasture, in_every_stage

__all__ = ["Pasture", "in_every_stage"]
