"""Python's module names, resolved to paths without importing anything."""

import posixpath
import sys
from collections.abc import Iterable, Iterator

from analyzer.facts import Import

_SOURCE_FOLDERS = ("", "src", "lib")


class PythonModules:
    """The modules of a tree. `root_name` is its folder's name, for a tree that is one package."""

    def __init__(self, paths: Iterable[str], root_name: str = "") -> None:
        self._paths = set(paths)
        self._root_name = root_name if "__init__.py" in self._paths else None
        self._homes: dict[str, list[str]] = {}
        for path in self._paths:
            package, name = posixpath.split(path)
            home, package_name = posixpath.split(package)
            if name == "__init__.py" and package and not self._is_package(home):
                self._homes.setdefault(package_name, []).append(home)
        self._found: dict[tuple[str, str], str | None] = {}

    def resolve(self, importer: str, statement: Import) -> set[str]:
        """The files that a statement takes names from: `from a import b` means a.b if it exists."""
        module = self.find(importer, statement.target)
        prefix = statement.target + ("" if statement.target.endswith(".") else ".")
        found = {self.find(importer, prefix + name) or module for name in statement.names}
        return {path for path in found or {module} if path}

    def find(self, importer: str, name: str) -> str | None:
        """The file of a dotted, perhaps relative, module name; None if outside or ambiguous."""
        key = posixpath.dirname(importer), name
        if key not in self._found:
            self._found[key] = self._find(*key)
        return self._found[key]

    def _find(self, folder: str, name: str) -> str | None:
        parts = name.lstrip(".").split(".")
        if level := len(name) - len(name.lstrip(".")):
            return self._file(posixpath.join(folder, *[".."] * (level - 1)), parts)
        if parts[0] == self._root_name:
            return self._file("", parts[1:])
        for home in self._search_path(folder, parts[0]):
            if found := self._file(home, parts):
                return found
        homes = [] if parts[0] in sys.stdlib_module_names else self._homes.get(parts[0], [])
        return self._file(homes[0], parts) if len(homes) == 1 else None

    def _search_path(self, folder: str, first: str) -> Iterator[str]:
        """The folders around the importer that could be on sys.path, nearest first."""
        upward = [folder]
        while upward[-1]:
            upward.append(posixpath.dirname(upward[-1]))
        if first in sys.stdlib_module_names:  # a nested json.py does not replace the real one
            upward = [""]
        for index, around in enumerate(upward):
            if not any(map(self._is_package, upward[index:])):
                homes = (posixpath.join(around, inner) for inner in _SOURCE_FOLDERS)
                yield from (home for home in homes if not self._is_package(home))

    def _is_package(self, folder: str) -> bool:
        return posixpath.join(folder, "__init__.py") in self._paths

    def _file(self, home: str, parts: list[str]) -> str | None:
        base = posixpath.join(home, *parts)
        candidates = [posixpath.join(base, "__init__.py")] + [base + ".py"] * any(parts)
        return next((p for p in map(posixpath.normpath, candidates) if p in self._paths), None)
