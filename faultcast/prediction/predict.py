"""Expected fixes for every counted file of a project."""

from datetime import UTC, datetime
from math import exp, log, log1p

from faultcast.prediction.history import History, load_history, path_in
from faultcast.prediction.results import (
    FileHistory,
    FilePrediction,
    FixPrediction,
    ModelUsed,
    UnitPrediction,
)
from faultcast.project import Project
from predictors.estimate import Basis, Estimate
from predictors.faults.counts import chance_of_any, count_interval

_YEAR = 365.25 * 86400


def predict_fixes(project: Project) -> FixPrediction:
    """Bug-fix commits to expect in the next `months`, per file and per function."""
    settings, tree = project.settings, project.tree
    history = History(None, ())
    if settings.history:
        history = load_history(tree.repository, settings, tree.commit)
    past: dict[str, list[tuple[float, bool, str]]] = {}
    histories = {}
    if (timeline := history.timeline) and tree.repository:
        by_number: dict[int | None, list[tuple[float, bool, str]]] = {}
        for event in timeline.events:
            age = (timeline.end - event.time) / _YEAR
            for number in event.files:
                by_number.setdefault(number, []).append((age, event.fix, event.author))
        for file in project.files:
            found = timeline.numbers.get(path_in(tree.repository, file.source.location))
            past[file.source.path] = events = by_number.get(found, [])
            last = timeline.end - min((age for age, _, _ in events), default=0) * _YEAR
            histories[file.source.path] = FileHistory(
                len(events),
                sum(fix for _, fix, _ in events),
                sum(age < 1 for age, _, _ in events),
                sum(age < 1 and fix for age, fix, _ in events),
                len({author for _, _, author in events}),
                datetime.fromtimestamp(last, UTC).date().isoformat() if events else None,
            )
    counted = [file for file in project.files if file.counted]
    weights = [(0.5**age, fix) for f in counted for age, fix, _ in past.get(f.source.path, ())]
    share = (1 + sum(w for w, fix in weights if fix)) / (1 + sum(w for w, _ in weights))
    dispersion = 0.64 if past else 1.0
    files = {}
    for file in counted:
        facts, path = file.facts, file.source.path
        size = max(facts.sloc, 1)
        score = -5.182 + 0.776 * log(size) + 0.446 * log1p(len({i.target for i in facts.imports}))
        if past:
            commits = sum(0.5**age for age, _, _ in past[path])
            fixes = sum(0.5 ** (age / 2) for age, fix, _ in past[path] if fix)
            score = -2.426 + 0.377 * log(size) + 0.598 * log1p(commits) + 0.169 * log1p(fixes)
            score += 0.522 * log(share)
        mean = exp(score) * settings.months / 24
        basis: Basis = "fitted" if facts.language == "python" else "assumed"
        units = tuple(
            UnitPrediction(*_figures(mean * unit.sloc / size, dispersion, basis), ())
            for unit in facts.units
        )
        figures = _figures(mean, dispersion, basis)
        files[path] = FilePrediction(*figures, (), histories.get(path), units)
    total = sum(file.expected_fixes.value or 0 for file in files.values())
    used = ModelUsed("history" if past else "static", settings.months, None, False, ("python",))
    return FixPrediction(files, _figures(total, 0.3, "fitted")[0], used, history.notes, histories)


def _figures(mean: float, dispersion: float, basis: Basis) -> tuple[Estimate, float]:
    return Estimate(mean, *count_interval(mean, dispersion), basis), chance_of_any(mean, dispersion)
