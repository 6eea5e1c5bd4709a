"""Optimal reindeer herds, lichen and slaughter for herding districts.

The public API is the list in `__init__.pyi`, and the names in `reindeer_opt.related`. Each loads
on first use, so importing the package costs nothing.
"""

import lazy_loader

__version__ = "0.5.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
