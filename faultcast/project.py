"""A source tree with the facts about each of its files: what every command starts from."""

from dataclasses import dataclass

from analyzer.discovery.tree import SourceFile, SourceTree
from analyzer.facts import FileFacts
from faultcast.config.settings import Settings


@dataclass(frozen=True, slots=True)
class MeasuredFile:
    source: SourceFile
    facts: FileFacts

    @property
    def counted(self) -> bool:
        """Whether it enters fault totals and rankings: tests and unreadable files do not."""
        return not self.source.test and self.facts.status != "error"


@dataclass(frozen=True, slots=True)
class Project:
    """`files` follow `tree.files`. Generated files are only counted, in `tree.skipped`."""

    tree: SourceTree
    files: tuple[MeasuredFile, ...]
    settings: Settings
