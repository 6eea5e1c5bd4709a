"""Districts, parameters, scenarios and dated changes, and the reading of users' files."""
