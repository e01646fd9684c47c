""".gitignore files, read without git."""

import os
from contextlib import suppress
from typing import NamedTuple

from analyzer.discovery.selection import Patterns
from analyzer.errors import AnalyzerError


class IgnoreFiles(NamedTuple):
    """The files that hold for one folder, outermost first, each with its own folder."""

    levels: tuple[tuple[str, Patterns], ...] = ()

    def entering(self, folder: str) -> "IgnoreFiles":
        file = os.path.join(folder, ".gitignore")
        if os.path.isfile(file):
            with suppress(OSError), open(file, encoding="utf-8-sig", errors="surrogateescape") as f:
                return IgnoreFiles((*self.levels, (folder, _patterns(f.read().splitlines()))))
        return self

    def ignores(self, path: str, is_folder: bool) -> bool:
        for folder, patterns in reversed(self.levels):
            relative = path[len(folder) :].replace(os.sep, "/").lstrip("/")
            verdict = patterns.verdict(relative + "/" * is_folder)
            if verdict is not None:
                return verdict
        return False


def _patterns(lines: list[str]) -> Patterns:
    """Like git, pass over lines that are no pattern."""
    lines = [line for line in lines if not line.startswith(("./", "!./"))]
    try:
        return Patterns(lines)
    except AnalyzerError:
        return Patterns([line for line in lines if _is_pattern(line)])


def _is_pattern(line: str) -> bool:
    try:
        Patterns([line])
    except AnalyzerError:
        return False
    return True
