"""Python's module names, resolved to paths without importing anything."""

import sys
from collections.abc import Iterable
from itertools import accumulate

from analyzer.facts import Import

_SOURCE_FOLDERS = ("", "/src", "/lib")


class PythonModules:
    """The modules of a tree. `root_name` is its folder's name, for a tree that is one package."""

    def __init__(self, paths: Iterable[str], root_name: str = "") -> None:
        # Folders and modules are kept as `/a/b`, and the root as the empty text.
        self._files: dict[str, str] = {}
        self._packages: set[str] = set()
        for path in paths:
            folder, _, name = f"/{path}".rpartition("/")
            if name == "__init__.py":
                self._packages.add(folder)
                self._files[folder] = path
            elif name.endswith(".py"):
                self._files.setdefault(f"{folder}/{name[:-3]}", path)
        self._root_name = root_name if "" in self._packages else None
        self._homes: dict[str, list[str]] = {}
        for package in self._packages:
            home, _, name = package.rpartition("/")
            if home not in self._packages:
                self._homes.setdefault(name, []).append(home)
        self._search_paths: dict[str, list[str]] = {}

    def resolve(self, importer: str, statement: Import) -> set[str]:
        """The files that a statement takes names from: `from a import b` means a.b if it exists."""
        module = self.find(importer, statement.target)
        prefix = statement.target + ("" if statement.target.endswith(".") else ".")
        found = {self.find(importer, prefix + name) or module for name in statement.names}
        return {path for path in found or {module} if path}

    def find(self, importer: str, name: str) -> str | None:
        """The file of a dotted, perhaps relative, module name; None if outside or ambiguous."""
        folder = f"/{importer}".rpartition("/")[0]
        absolute = name.lstrip(".")
        tail = "/" + absolute.replace(".", "/") if absolute else ""
        if level := len(name) - len(absolute):
            if level - 1 > folder.count("/"):
                return None
            home = folder.rsplit("/", level - 1)[0]
            return self._files.get(home + tail) if tail or home in self._packages else None
        first = name.partition(".")[0]
        if first == self._root_name:
            return self._files.get(tail[len(first) + 1 :])
        is_standard = first in sys.stdlib_module_names  # a nested json.py does not replace it
        for home in self._search_path("" if is_standard else folder):
            if found := self._files.get(home + tail):
                return found
        homes = () if is_standard else self._homes.get(first, ())
        return self._files.get(homes[0] + tail) if len(homes) == 1 else None

    def _search_path(self, folder: str) -> list[str]:
        """The folders around the importer that could be on sys.path, nearest first."""
        if folder not in self._search_paths:
            homes: list[str] = []
            for around in accumulate(folder.split("/"), lambda outer, inner: f"{outer}/{inner}"):
                if around in self._packages:
                    break
                homes[:0] = (around + inner for inner in _SOURCE_FOLDERS)
            self._search_paths[folder] = [home for home in homes if home not in self._packages]
        return self._search_paths[folder]
