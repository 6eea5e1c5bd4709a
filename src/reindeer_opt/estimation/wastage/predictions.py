"""The earlier name of the compiled hindcast."""

from .compiled_hindcast import CompiledHindcast as Hindcast

__all__ = ["Hindcast"]
