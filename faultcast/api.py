"""The public functions. Their results have the JSON's keys as attributes."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from faultcast.config.loading import resolve_settings
from faultcast.errors import FaultcastError, input_errors
from faultcast.measure import load_project
from faultcast.scanning import Scan, build_scan, require_source

__all__ = ["FaultcastError", "scan"]

PathLike = str | os.PathLike[str]


def scan(
    paths: PathLike | Iterable[PathLike] = ".",
    *,
    rev: str | None = None,
    months: int | None = None,
    history: bool | None = None,
    calibration: PathLike | None = None,
    radon: bool = False,
    exclude: Sequence[str] = (),
    cache: bool | None = None,
    jobs: int | None = None,
    config: PathLike | None = None,
) -> Scan:
    """Measure the code under the paths and predict its fixes, as `faultcast scan` does.

    An argument left as None takes the project's setting. Bad input raises `FaultcastError`.
    """
    named = _paths(paths) or [Path()]
    with input_errors():
        settings = resolve_settings(
            named,
            months=months,
            history=history,
            calibration=calibration,
            exclude=exclude,
            cache=cache,
            jobs=jobs,
            config=config,
        )
        project = require_source(load_project(named, settings, rev=rev), named)
        return build_scan(project, radon=radon)


def _paths(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(p) for p in paths]
