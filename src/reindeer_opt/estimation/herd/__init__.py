"""One district's calves and winter food, fitted to its counts."""
