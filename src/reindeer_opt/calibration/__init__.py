"""One district fitted to its records."""
