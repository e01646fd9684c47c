"""Makes `analyzer` and `predictors` mean our own packages, wherever we are run.

Their names are common, and Python looks in the working directory first: a scanned project's
folder of the same name would be imported, and its code run.
"""

import importlib.machinery
import importlib.util
import os
import sys

_HOME = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def load_siblings() -> None:
    for name in ("analyzer", "predictors"):
        spec = importlib.machinery.PathFinder.find_spec(name, [_HOME])
        if spec is None or spec.loader is None or spec.origin is None:
            continue
        if name not in sys.modules:
            module = sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        elif not _is_same_file(getattr(sys.modules[name], "__file__", None), spec.origin):
            raise ImportError(
                f"faultcast has its own package {name!r}, and another of that name is already "
                "imported; run the faultcast command in a process of its own instead"
            )


def _is_same_file(loaded: str | None, ours: str) -> bool:
    return loaded is not None and os.path.realpath(loaded) == os.path.realpath(ours)
