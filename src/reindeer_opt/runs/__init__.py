"""From a user's arguments to the frozen `Study` that every question takes."""

WASTAGE = "linear"
SEED = 0
JOBS = 1
SAMPLES = 64
"""The joint samples of a sensitivity study."""
