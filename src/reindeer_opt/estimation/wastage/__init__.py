"""The wastage, fitted to the surveys of all districts and cross-validated."""
