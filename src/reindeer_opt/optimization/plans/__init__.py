"""Optimal plans: the best path from a present state, under limits that a herder can set."""
