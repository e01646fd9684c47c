"""The includes of C and C++."""

import posixpath
from collections.abc import Iterable

from analyzer.facts import Import
from analyzer.imports.paths import joined, nearest


class Headers:
    def __init__(self, paths: Iterable[str]) -> None:
        self._by_name: dict[str, list[str]] = {}
        for path in paths:
            self._by_name.setdefault(posixpath.basename(path), []).append(path)

    def resolve(self, importer: str, include: Import) -> list[str]:
        """Beside the importer; else the one nearest file whose path ends that way."""
        is_system = include.target.startswith("<")
        name = include.target.strip("<>").replace("\\", "/")
        candidates = self._by_name.get(posixpath.basename(name), [])
        if not is_system and (beside := joined(posixpath.dirname(importer), name)) in candidates:
            return [beside]
        # A project's own util/time.h is not <time.h>.
        ending = f"/include/{name}" if is_system and "/" not in name else f"/{name}"
        found = nearest(importer, [path for path in candidates if f"/{path}".endswith(ending)])
        return found if len(found) == 1 else []
