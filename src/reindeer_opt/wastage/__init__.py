"""The wastage, fitted to the surveys of all districts and cross-validated.

`forms` says what is unknown, `compiled_hindcast` predicts the surveys from it, and `fitting` finds
the values that predict them best. `point_estimate` does so without each district in turn. The
other modules build on that estimate.
"""
