"""What differs between the work tree and its merge base with a revision."""

import os
from dataclasses import replace
from typing import NamedTuple

from analyzer.discovery.content import read_contents
from analyzer.discovery.tree import SourceTree
from analyzer.discovery.walk import discover
from analyzer.errors import GitError
from analyzer.facts import Problem
from analyzer.git import Repository
from faultcast.errors import FaultcastError
from faultcast.gate.results import FaultChange
from faultcast.gate.scope import Scope
from faultcast.project import Project
from predictors.faults.initial import FAULTS_PER_VOLUME


class Changes(NamedTuple):
    """The changed files as they are, and as they were. Deleted files are only in `before`."""

    now: SourceTree
    before: SourceTree


def find_changes(scope: Scope, revision: str) -> Changes:
    """Contents are compared here, as `git diff` would run the repository's filters."""
    tree, repository = scope.tree, scope.tree.repository
    if repository is None:
        raise FaultcastError(f"{tree.root}: --diff needs git and a repository; drop the flag")
    selection = scope.settings.selection()
    base = discover(
        [repository.top], selection, rev=_merge_base(repository, revision), insist=False
    )
    old = {file.location: file for file in base.files}
    kept = [file for file in tree.files if file.location in old]
    contents = read_contents(kept, repository)
    old_contents = read_contents([old[file.location] for file in kept], repository)
    same = {
        file.location
        for file, content, old_content in zip(kept, contents, old_contents, strict=True)
        if _is_same(content, old_content)
    }
    changed = tuple(file for file in tree.files if file.location not in same)
    here = {file.location for file in changed}
    # A file deleted anywhere may be the origin of code that is named now.
    gone = [
        file for file in base.files if file.location in here or not os.path.lexists(file.location)
    ]
    return Changes(replace(tree, files=changed), replace(base, files=tuple(gone)))


def fault_change(scope: Scope, now: Project, before: Project) -> FaultChange:
    def faults(project: Project) -> float:
        return FAULTS_PER_VOLUME * sum(
            file.facts.unit_volume
            for file in project.files
            if file.counted and scope.covers(scope.key(file.source.location))
        )

    then, today = faults(before), faults(now)
    return FaultChange(before.tree.commit or "", then, today, today - then)


def _merge_base(repository: Repository, revision: str) -> str:
    commit, head = repository.require(revision), repository.require("HEAD")
    try:
        return repository.run("merge-base", commit, head).decode().strip()
    except GitError:
        raise FaultcastError(
            f"{repository.top}: {revision!r} and HEAD have no commit in common; "
            "if the clone is shallow, run `git fetch --unshallow`"
        ) from None


def _is_same(content: bytes | Problem, old: bytes | Problem) -> bool:
    if isinstance(content, Problem) or isinstance(old, Problem):
        return False
    return content.replace(b"\r\n", b"\n") == old.replace(b"\r\n", b"\n")
