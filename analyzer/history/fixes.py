"""Which commits count as bug fixes, once reverts, cherry-picks and merges are allowed for."""

from collections.abc import Sequence
from dataclasses import dataclass

from analyzer.history.ancestry import Link
from analyzer.history.commits import Commit
from analyzer.history.messages import backport_title

_BACKPORT_SECONDS = 60 * 86400


@dataclass(frozen=True, slots=True)
class FixRule:
    """`known` and `ignored` hold full commit ids, and overrule what the messages say."""

    max_files: int = 20
    merges: bool = True
    messages: bool = True
    known: frozenset[str] = frozenset()
    ignored: frozenset[str] = frozenset()


def find_copies(links: Sequence[Link], commits: Sequence[Commit]) -> dict[int, int]:
    """The position of each cherry-pick or backport, with that of the change's first appearance."""
    by_origin: dict[str, int] = {}
    by_stamp: dict[tuple[int, str], int] = {}
    by_title: dict[str, int] = {}
    backports = set()
    copies: dict[int, int] = {}
    for position, (link, commit) in enumerate(zip(links, commits, strict=True)):
        if not commit.changes:
            continue
        same_origin = by_origin.setdefault(commit.picked_from or link.id, position)
        same_stamp = by_stamp.setdefault((commit.authored, commit.subject), position)
        is_backport, title = backport_title(commit.subject)
        same_title = by_title.setdefault(title, position)
        if is_backport:
            backports.add(position)
        if abs(commit.authored - commits[same_title].authored) > _BACKPORT_SECONDS:
            same_title = by_title[title] = position
        if same_origin != position:
            earlier = same_origin
        elif same_title != position and (is_backport or same_title in backports):
            earlier = same_title
        elif not _made_in_a_row(links, commits, same_stamp, position):
            earlier = same_stamp
        else:
            continue
        copies[position] = copies.get(earlier, earlier)
    return copies


def _made_in_a_row(links: Sequence[Link], commits: Sequence[Commit], first: int, last: int) -> bool:
    """A script can make several like commits in one second, each on top of the one before."""
    if commits[first].committed != commits[last].committed:
        return False
    return all(links[place + 1].parents == (links[place].id,) for place in range(first, last))


def find_fixes(
    links: Sequence[Link], commits: Sequence[Commit], copies: dict[int, int], rule: FixRule
) -> set[int]:
    """The positions of the fixes. A merge is one only if none of the commits it brought is."""
    undone = _undone(links, commits)
    fixes: set[int] = set()
    last_claim = -1
    for position, (link, commit) in enumerate(zip(links, commits, strict=True)):
        merge = len(link.parents) > 1
        declared = rule.messages and commit.declares_fix and (rule.merges or not merge)
        known = link.id in rule.known
        if not (declared or known):
            continue
        claimed = last_claim >= position - link.brought
        last_claim = position
        if link.id in rule.ignored or (position in undone and not known):
            continue
        if merge and known:
            fixes.difference_update(range(position - link.brought, position))
        elif claimed:
            continue
        original = copies.get(position, position)
        # A fix that was reverted and then applied again counts when it came back.
        fixes.add(position if original in undone else original)
    return fixes


def _undone(links: Sequence[Link], commits: Sequence[Commit]) -> set[int]:
    """Commits that stand reverted. Going backwards lets a revert of a revert restore them."""
    reverted: set[str] = set()
    undone: set[int] = set()
    for position in reversed(range(len(links))):
        if links[position].id in reverted:
            undone.update(range(position - links[position].brought, position + 1))
        elif commits[position].reverts and position not in undone:
            reverted.add(commits[position].reverts)
    return undone
