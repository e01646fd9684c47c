"""A project's files as the regressions see them, from their metrics and their history."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from analyzer.facts import FileFacts
from analyzer.history.timeline import YEAR, Event, Timeline
from faultcast.outputs.text import plural
from faultcast.prediction.history import iso_date, path_in, source_test
from faultcast.prediction.results import FileHistory
from faultcast.project import Project
from predictors.faults.features import activity_features, code_features, repository_features

COMMITS_TO_ADAPT = 30
MONTHS_TO_ADAPT = 6
_COMMITS_TO_JUDGE_MESSAGES = (20, 300)  # at least, and at most
_LOW_FIX_SHARE = 0.05
_NOT_COMMITTED = "No git history: none of these files is committed. Commit them to start one."


@dataclass(frozen=True, slots=True)
class FileEvidence:
    """`sloc` leaves out tests inside the file. `number` is its number in the timeline."""

    sloc: int
    decisions: int
    imports: int
    features: dict[str, float]
    number: int | None = None


@dataclass(frozen=True, slots=True)
class Evidence:
    """`files` has the counted files, and `histories` all of them."""

    files: dict[str, FileEvidence]
    histories: dict[str, FileHistory]
    has_history: bool = False
    adapted: bool = False
    notes: tuple[str, ...] = ()


def gather_evidence(project: Project, timeline: Timeline | None) -> Evidence:
    """A file's evidence does not depend on which other files are scanned with it."""
    files = {file.source.path: _code(file.facts) for file in project.files if file.counted}
    repository = project.tree.repository
    if timeline is None or repository is None:
        return Evidence(files, {})
    numbers = {
        file.source.path: timeline.numbers.get(path_in(repository, file.source.location))
        for file in project.files
    }
    if numbers and set(numbers.values()) == {None}:
        return Evidence(files, {}, notes=(_NOT_COMMITTED,))
    events: dict[int | None, list[Event]] = defaultdict(list)
    for event in timeline.events:
        for each in event.files:
            events[each].append(event)
    is_source = source_test(repository, project.settings)
    sources = {number for number, path in enumerate(timeline.paths) if is_source(path)}
    commits = [event for event in timeline.events if not sources.isdisjoint(event.files)]
    years = (timeline.end - timeline.start) / YEAR

    def age(event: Event) -> float:
        return (timeline.end - event.time) / YEAR

    adapted = len(commits) >= COMMITS_TO_ADAPT and 12 * years >= MONTHS_TO_ADAPT
    shared = _repository([events[number] for number in sources], age, years) if adapted else {}
    histories = {}
    for path, number in numbers.items():
        histories[path] = _summary(events[number], timeline.end)
        if code := files.get(path):
            # A file that is not committed yet is about to get its first commit.
            edits = [0.0] if number is None else [age(e) for e in events[number] if not e.merge]
            fixes = [age(event) for event in events[number] if event.fix]
            inherited = number is not None and timeline.created[number] <= timeline.start
            activity = activity_features(edits, fixes, code.sloc, years if inherited else None)
            features = code.features | activity | shared
            files[path] = replace(code, features=features, number=number)
    notes = () if project.settings.fixes.known_only else _message_notes(commits)
    return Evidence(files, histories, len(timeline.milestones) > 1, adapted, notes)


def _code(facts: FileFacts) -> FileEvidence:
    sloc = max(facts.sloc - sum(unit.sloc for unit in facts.units if unit.test), 0)
    decisions = sum(unit.cyclomatic - 1 for unit in facts.units if not unit.test)
    imports = len({each.target for each in facts.imports})
    return FileEvidence(sloc, decisions, imports, code_features(sloc, decisions, imports))


def _repository(
    files: Sequence[Sequence[Event]], age: Callable[[Event], float], years: float
) -> dict[str, float]:
    fixes = [age(event) for events in files for event in events if event.fix]
    return repository_features(fixes, [age(events[-1]) for events in files if events], years)


def _summary(events: Sequence[Event], now: int) -> FileHistory:
    commits = [event for event in events if not event.merge]
    fixes = [event for event in events if event.fix]
    return FileHistory(
        len(commits),
        len(fixes),
        sum(event.time > now - YEAR for event in commits),
        sum(event.time > now - YEAR for event in fixes),
        len({event.author for event in commits}),
        iso_date(max(event.time for event in events)) if events else None,
    )


def _message_notes(commits: Sequence[Event]) -> tuple[str, ...]:
    fewest, most = _COMMITS_TO_JUDGE_MESSAGES
    latest = commits[-most:]
    fixes = sum(event.fix for event in latest)
    if len(latest) < fewest or fixes >= _LOW_FIX_SHARE * len(latest):
        return ()
    return (
        f"Commit messages here hardly ever say that they fix a bug ({fixes} of the last "
        f"{plural(len(latest), 'commit')}), so the totals of expected fixes will be low. If you "
        "mark fixes another way, set fixes.subject or fixes.known.",
    )
