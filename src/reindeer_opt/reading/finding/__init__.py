"""Find the files and sheets that hold each table."""
