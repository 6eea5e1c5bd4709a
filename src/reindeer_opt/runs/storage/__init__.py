"""Results, and how they are written to disk and read again."""
