"""One district's pasture, fitted to its surveys, and the herd that it can sustain."""
