from ..model.simulation import by_shares, slaughter_shares, to_size  # noqa: F401
