"""How many lines of each function changed in the last year."""

from analyzer.discovery.content import read_contents
from analyzer.errors import GitError
from analyzer.history.lines import ChangedLines, changed_lines, is_blob, lines_per_unit
from analyzer.history.timeline import YEAR, Timeline
from analyzer.languages import LANGUAGE_BY_ENDING
from faultcast.cache import Cache, cache_key
from faultcast.prediction.history import path_in
from faultcast.project import Project

# A notebook's lines of code are not the lines of its file.
LINE_ENDINGS = tuple(ending for ending, name in LANGUAGE_BY_ENDING.items() if name != "notebook")


def recent_changes(project: Project, timeline: Timeline) -> dict[str, list[int]]:
    """By path and then by unit. A file is left out where its lines cannot be matched to git's."""
    repository = project.tree.repository
    if repository is None:
        return {}
    old = (timeline.milestone_at(timeline.end - YEAR) or timeline.milestones[0]).commit
    new = timeline.milestones[-1].commit
    with Cache(project.settings.cache) as store:
        key = cache_key("changed lines", old, new)
        changed = store.get(key, dict[str, ChangedLines])
        if changed is None:
            try:
                changed = changed_lines(repository, old, new, LINE_ENDINGS)
            except GitError:  # a partial clone lacks the old content
                return {}
            store.put(key, changed)
    found = {}
    for file in project.files:
        path = path_in(repository, file.source.location)
        if not (file.counted and path in timeline.numbers and path.lower().endswith(LINE_ENDINGS)):
            continue
        lines = changed.get(path)
        if lines and not file.source.blob:
            (content,) = read_contents([file.source], repository)
            if not (isinstance(content, bytes) and is_blob(content, lines.blob)):
                continue
        found[file.source.path] = lines_per_unit(file.facts.units, lines.spans if lines else ())
    return found
