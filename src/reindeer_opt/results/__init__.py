"""The result that every question returns, its shared tables, and how it is shown."""
