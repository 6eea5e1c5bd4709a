"""The model against the records, and against published results."""
