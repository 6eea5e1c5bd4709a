"""Check whole districts, whether they come from files or from Python."""
