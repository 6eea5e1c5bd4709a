"""Optimal steady states: the program, and the search for all of its solutions."""
