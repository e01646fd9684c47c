"""The user's patterns on top of the conventions."""

import re
from collections.abc import Sequence
from pathlib import Path

from analyzer.discovery import conventions
from analyzer.errors import AnalyzerError
from analyzer.languages import language_of

_DOT = re.compile(r"^(!?)\./")


class Patterns:
    """Patterns as in .gitignore. The last one that matches decides, and `!` turns it round.

    `./a` means `/a`, as whoever types it expects; to git it means nothing.
    """

    def __init__(self, patterns: Sequence[str]) -> None:
        self.has_negation = any(pattern.startswith("!") for pattern in patterns)
        self._spec = None
        if patterns:
            from pathspec import GitIgnoreSpec

            try:
                self._spec = GitIgnoreSpec.from_lines(_DOT.sub(r"\1/", _text(p)) for p in patterns)
            except ValueError as error:
                raise AnalyzerError(f"{error}; write patterns as in .gitignore") from None

    def __bool__(self) -> bool:
        return self._spec is not None

    def verdict(self, path: str) -> bool | None:
        """None if no pattern matches. A folder's path ends in `/`."""
        return None if self._spec is None else self._spec.check_file(_text(path)).include


def _text(name: str) -> str:
    """Under an ASCII locale, the other letters of a name arrive as escaped bytes."""
    return name.encode(errors="surrogateescape").decode(errors="surrogateescape")


class Selection:
    """Judges paths relative to `home`. `include` brings back vendored and generated files."""

    def __init__(
        self,
        home: Path,
        exclude: Sequence[str] = (),
        include: Sequence[str] = (),
        tests: Sequence[str] = (),
    ) -> None:
        self.home = home
        self.exclude = Patterns(exclude)
        self.include = Patterns(include)
        self._tests = Patterns(tests)

    def is_test(self, path: str) -> bool:
        verdict = self._tests.verdict(path)
        return conventions.is_test_path(path) if verdict is None else verdict

    def foreign(self, path: str, below: int = 0) -> str | None:
        """`vendored` or `generated`, going by the path from character `below` on."""
        if self.include.verdict(path):
            return None
        if conventions.is_vendored_path(path[below:]):
            return "vendored"
        return "generated" if conventions.is_generated_path(path) else None

    def is_counted(self, path: str) -> bool:
        """Whether a file of this name would enter fault totals. It need not exist."""
        if language_of(path) is None or self.exclude.verdict(path):
            return False
        return not (self.foreign(path) or self.is_test(path))
