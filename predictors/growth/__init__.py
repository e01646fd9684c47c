"""Reliability growth: fits, forecasts and release decisions."""

import lazy_loader

# __init__.pyi lists the public names; each is imported on first use, as scipy is slow to load.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
