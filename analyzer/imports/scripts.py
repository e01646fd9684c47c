"""The module specifiers of JavaScript and TypeScript. No package.json or tsconfig.json is read."""

import posixpath
import re
from collections.abc import Iterable, Iterator

from analyzer.facts import Import
from analyzer.imports.paths import folders_above, joined

_ENDINGS = (".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".d.ts")
_COMPILED = re.compile(r"\.([cm]?)jsx?$")
_PACKAGE = re.compile(r"(@[^/]+/)?([^/]+)/?(.*)")


class Scripts:
    def __init__(self, paths: Iterable[str]) -> None:
        self._paths = set(paths)
        self._folders = {folder for path in self._paths for folder in folders_above(path)}
        self._found: dict[tuple[str, str], list[str]] = {}

    def resolve(self, importer: str, statement: Import) -> list[str]:
        key = posixpath.dirname(importer), statement.target
        if key not in self._found:
            bases = _bases(importer, statement.target.partition("?")[0])
            bases = (base for base in bases if posixpath.dirname(base) in self._folders)
            files = (path for base in bases for path in _files(base) if path in self._paths)
            self._found[key] = [found] if (found := next(files, None)) else []
        return self._found[key]


def _bases(importer: str, name: str) -> Iterator[str]:
    """A relative path; `@/a` and `~/a`; a package under packages/; a path from a source folder."""
    if name.startswith("."):
        yield joined(posixpath.dirname(importer), name)
    elif package := _PACKAGE.fullmatch(name):
        for folder in folders_above(importer):
            if package[2] in ("@", "~"):
                yield from (joined(folder, source, package[3]) for source in ("src", ""))
                continue
            yield from (joined(folder, "packages", package[2], s, package[3]) for s in ("src", ""))
            if package[3] and not package[1]:
                yield joined(folder, name)


def _files(base: str) -> Iterator[str]:
    yield base
    if compiled := _COMPILED.search(base):  # TypeScript names the file that it will emit
        stem = f"{base[: compiled.start()]}.{compiled[1]}"
        yield from (stem + "ts", stem + "tsx")
    for stem in (base, joined(base, "index")):
        yield from (stem + ending for ending in _ENDINGS)
