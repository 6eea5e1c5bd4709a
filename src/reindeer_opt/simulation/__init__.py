"""Run a district forward: the projection of its own practice, or any rule of management."""
