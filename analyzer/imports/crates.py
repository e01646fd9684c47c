"""Rust's `mod` and `use`, by the usual layout of a crate's files."""

import posixpath
from collections.abc import Iterable

from analyzer.facts import Import
from analyzer.imports.paths import folders_above

_ROOTS = ("lib.rs", "main.rs")
_FOLDERS_OF_ROOTS = ("tests", "examples", "benches", "bin")


class Crates:
    """A module goes by its submodules' folder: both src/a.rs and src/a/mod.rs by src/a."""

    def __init__(self, paths: Iterable[str], root_name: str) -> None:
        self._files: dict[str, str] = {}
        self._roots: set[str] = set()
        self._libraries: dict[str, str] = {}
        for path in sorted(paths, reverse=True):  # so that lib.rs wins over main.rs
            folder, name = posixpath.split(path)
            self._files[_module(path)] = path
            if name in _ROOTS:
                self._roots.add(folder)
            if name == "lib.rs":
                crate = posixpath.basename(posixpath.dirname(folder)) or root_name
                self._libraries[crate.replace("-", "_")] = folder

    def resolve(self, importer: str, statement: Import) -> list[str]:
        """The file of the longest part of the path that names a module."""
        first, *rest = parts = "".join(statement.target.split()).lstrip(":").split("::")
        module = _module(importer)
        if posixpath.basename(posixpath.dirname(importer)) in _FOLDERS_OF_ROOTS:
            has_own_folder = posixpath.join(module, parts[-1]) in self._files
            module = module if has_own_folder or first == "super" else posixpath.dirname(importer)
        if first == "crate":
            roots = (folder for folder in folders_above(importer) if folder in self._roots)
            module, parts = next(roots, posixpath.dirname(importer)), rest
        elif first in self._libraries and posixpath.join(module, first) not in self._files:
            module, parts = self._libraries[first], rest
        elif first not in ("self", "super") and posixpath.join(module, first) not in self._files:
            return []
        module = _descend(module, parts)
        around = (module, *folders_above(module))
        return [self._files[each] for each in around if each in self._files][:1]


def _descend(module: str, names: Iterable[str]) -> str:
    """The module that a path leads to from this one."""
    for name in names:
        if name == "super":
            module = posixpath.dirname(module)
        elif name != "self":
            module = posixpath.join(module, name)
    return module


def _module(path: str) -> str:
    folder, name = posixpath.split(path)
    return folder if name in (*_ROOTS, "mod.rs") else path.removesuffix(".rs")
