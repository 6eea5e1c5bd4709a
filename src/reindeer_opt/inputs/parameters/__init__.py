"""Parameter tables, and the scenarios that override them."""
