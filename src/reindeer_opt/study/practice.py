"""Moved to `Study.with_advisory_limits`."""

from .study import Study

with_advisory_limits = Study.with_advisory_limits
