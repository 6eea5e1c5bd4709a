"""Moved to `search`."""

from .search import Step, continuation, perturbations

__all__ = ["Step", "continuation", "perturbations"]
