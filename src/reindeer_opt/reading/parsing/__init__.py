"""Turn the cells of a sheet into headers, rows and values."""
