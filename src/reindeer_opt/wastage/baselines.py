"""To be deleted: import from `scores`."""

from .scores import log_regression as log_regression
