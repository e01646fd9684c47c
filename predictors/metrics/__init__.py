"""The classic measures of code, and the fault predictors built on them."""

import lazy_loader

# __init__.pyi lists the public names; each is imported on first use, as scipy is slow to load.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
