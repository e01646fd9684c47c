"""The source tree at each commit of a course."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from analyzer.discovery.listings import CommitListing
from analyzer.discovery.tree import SourceTree
from analyzer.discovery.walk import discover
from analyzer.git import Repository
from analyzer.releases.milestones import Milestone
from faultcast.config.settings import Settings
from faultcast.measure import Measurer
from faultcast.progress import track
from faultcast.project import Project
from faultcast.trends.changes import file_changes
from faultcast.trends.results import FileChanges


@dataclass(frozen=True, slots=True)
class Snapshot:
    """A commit's files, without the tests: they would cost most of the time and enter no figure."""

    milestone: Milestone
    tree: SourceTree


def find_snapshots(
    repository: Repository,
    locations: Sequence[Path],
    settings: Settings,
    milestones: Sequence[Milestone],
) -> list[Snapshot]:
    """A commit with no source at these absolute paths has no snapshot."""
    selection = settings.selection()
    snapshots = []
    for milestone in track(milestones, "Listing files", len(milestones)):
        listing = CommitListing(repository, milestone.commit)
        if present := [location for location in locations if listing.entry(str(location))]:
            tree = discover(present, selection, rev=milestone.commit)
            if files := tuple(file for file in tree.files if not file.test):
                snapshots.append(Snapshot(milestone, replace(tree, files=files)))
    return snapshots


def measure_snapshots(
    repository: Repository, snapshots: Sequence[Snapshot], settings: Settings
) -> Iterator[tuple[Milestone, Project, FileChanges | None]]:
    """Each snapshot's project, and its changes since the one before."""
    measurer = Measurer(settings)
    before = None
    for snapshot in track(snapshots, "Measuring commits", len(snapshots)):
        project = measurer.measure(snapshot.tree)
        changes = file_changes(repository, before, project) if before else None
        yield snapshot.milestone, project, changes
        before = project
