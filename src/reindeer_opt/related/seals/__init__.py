"""Harbour seals of the Dutch Wadden Sea, after van der Toorn (1984)."""

from .fitting import fit
from .model import MODEL as MODEL

__all__ = ["fit"]
