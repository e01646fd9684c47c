"""The IBM release model and Belady and Lehman's, on a project's tags."""

from itertools import pairwise
from typing import NamedTuple

from analyzer.errors import GitError
from faultcast.classic.results import ReleaseFixes
from faultcast.errors import FaultcastError
from faultcast.project import Project
from faultcast.trends.bounded import affordable
from faultcast.trends.choosing import Request, choose_course
from faultcast.trends.snapshots import find_snapshots, measure_snapshots
from predictors.metrics.releases import BeladyLehman, belady_lehman, ibm_release

_FEWEST_TO_FIT = 6
"""Two more than Belady and Lehman's model has coefficients here."""


class ReleaseModels(NamedTuple):
    releases: tuple[ReleaseFixes, ...] = ()
    evolution: BeladyLehman | None = None
    notes: tuple[str, ...] = ()


def release_models(project: Project) -> ReleaseModels:
    """Over the latest releases, and the commits since, as far as a trend's budget reaches."""
    tree, settings = project.tree, project.settings
    if (repository := tree.repository) is None or not settings.history:
        return _missing("they need git history")
    try:
        course = choose_course(repository, Request(by="release", rev=tree.commit))
    except FaultcastError:
        return _missing("no tag names a release; tag one like v1.0, or run `git fetch --tags`")
    except GitError as error:
        return _missing(str(error))
    found = find_snapshots(repository, tree.named, settings, course.milestones)
    snapshots = affordable(repository, found)
    if len(snapshots) < 2:
        large = len(snapshots) < len(found)
        return _missing("the project is too large" if large else "they compare two releases")
    rows = []
    for milestone, then, changes in measure_snapshots(repository, snapshots, settings):
        if changes:
            counted = [file.facts for file in then.files if file.counted]
            fixes = ibm_release(new_modules=changes.added, changed_modules=changes.changed).fixes
            rows.append(
                ReleaseFixes(
                    name=milestone.name,
                    date=milestone.date.date().isoformat(),
                    modules=len(counted),
                    cyclomatic=sum(facts.cyclomatic for facts in counted),
                    new_modules=changes.added,
                    changed_modules=changes.changed,
                    ibm_fixes=fixes,
                )
            )
    # A maintenance release can be younger than the version after it.
    gaps = [abs(b.milestone.date - a.milestone.date).days for a, b in pairwise(snapshots)]
    tagged = [row for row, s in zip(rows, snapshots[1:], strict=True) if s.milestone.version]
    if len(tagged) < _FEWEST_TO_FIT:
        note = f"No Belady-Lehman fit: it needs {_FEWEST_TO_FIT + 1} releases."
        if len(snapshots) < len(found):
            note = "No Belady-Lehman fit: enough releases of so large a project would take long."
        return ReleaseModels(tuple(rows), None, (*course.notes, note))
    evolution = belady_lehman(
        complexity=[row.cyclomatic for row in tagged],
        modules=[row.modules for row in tagged],
        days_since_previous=gaps[: len(tagged)],
    )
    return ReleaseModels(tuple(rows), evolution, course.notes)


def _missing(reason: str) -> ReleaseModels:
    return ReleaseModels(notes=(f"No release models: {reason}.",))
