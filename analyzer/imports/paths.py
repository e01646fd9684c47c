"""Finding a file when the build's search path is not known."""

import posixpath
from collections.abc import Iterator, Sequence


def folders_above(path: str) -> Iterator[str]:
    """Nearest first, ending with the tree's root, which is the empty path."""
    while path:
        path = posixpath.dirname(path.rstrip("/"))
        yield path


def joined(*parts: str) -> str:
    return posixpath.normpath(posixpath.join(*parts))


def nearest(importer: str, candidates: Sequence[str]) -> list[str]:
    """The candidates that share the most folders with the importer."""
    if len(candidates) > 1:
        for folder in folders_above(importer):
            if inside := [path for path in candidates if path.startswith(folder + "/")]:
                return inside
    return list(candidates)
