"""A trend at a bounded cost, for results of which it is only a part."""

from collections.abc import Sequence
from dataclasses import replace

from analyzer.errors import GitError
from analyzer.git import Repository
from faultcast.errors import FaultcastError
from faultcast.project import Project
from faultcast.trends.building import measure_trend
from faultcast.trends.choosing import Request, choose_course
from faultcast.trends.results import Trend
from faultcast.trends.snapshots import Snapshot, find_snapshots

# Budgets are in work, not seconds, so that the same input gives the same output.
MAX_SOURCE_BYTES = 24 * 2**20
MAX_COMMIT_VISITS = 100_000
_FEWEST_POINTS = 2


def trend_for(project: Project) -> Trend | str:
    """The latest points that the budgets allow, up to the project's commit; or why not."""
    tree, settings = project.tree, project.settings
    if not settings.history:
        return "No trend: history is switched off."
    if (repository := tree.repository) is None:
        return "No trend: the files are not in a git repository."
    try:
        course = choose_course(repository, Request(rev=tree.commit))
        # Each point's prediction goes through the whole history before it.
        commits = int(repository.run("rev-list", "--count", course.milestones[-1].commit, "--"))
        latest = course.milestones[::-1][: MAX_COMMIT_VISITS // commits][::-1]
        found = find_snapshots(repository, tree.named, settings, latest)
        snapshots = affordable(repository, found)
    except (GitError, FaultcastError) as error:
        return f"No trend: {error}."
    cut = len(latest) < len(course.milestones) or len(snapshots) < len(found)
    if len({snapshot.milestone.commit for snapshot in snapshots}) < _FEWEST_POINTS:
        if cut:
            return "No trend: it would take long for so large a project. Run `faultcast trends`."
        return "No trend: the code has too short a history. It needs two months or three releases."
    first = course.milestones.index(snapshots[0].milestone)
    notes = ("The trend is cut short to save time; `faultcast trends` goes back further.",) * cut
    course = replace(course, milestones=course.milestones[first:], notes=course.notes + notes)
    return measure_trend(repository, course, snapshots, settings)


def affordable(repository: Repository, snapshots: Sequence[Snapshot]) -> Sequence[Snapshot]:
    """The latest snapshots whose distinct file versions fit the budget of source."""
    seen: set[str] = set()
    size = 0
    for index in reversed(range(len(snapshots))):
        new = {file.blob for file in snapshots[index].tree.files if file.blob} - seen
        seen |= new
        request = "".join(f"{blob}\n" for blob in new).encode()
        sizes = repository.run(
            "cat-file", "--batch-check=%(objectsize)", stdin=request
        ).splitlines()
        size += sum(int(each) for each in sizes if each.isdigit())
        if size > MAX_SOURCE_BYTES:
            return snapshots[index + 1 :]
    return snapshots
