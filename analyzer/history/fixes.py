"""Which commits count as bug fixes, once reverts, cherry-picks and merges are allowed for."""

from collections.abc import Sequence
from dataclasses import dataclass

from analyzer.history.ancestry import Link
from analyzer.history.commits import Commit


@dataclass(frozen=True, slots=True)
class FixRule:
    """`known` and `ignored` hold full commit ids, and overrule what the messages say."""

    max_files: int = 20
    merges: bool = True
    messages: bool = True
    known: frozenset[str] = frozenset()
    ignored: frozenset[str] = frozenset()


def find_copies(links: Sequence[Link], commits: Sequence[Commit]) -> dict[int, int]:
    """The position of each cherry-pick, with that of the first commit that made the same change."""
    first: dict[object, int] = {}
    copies = {}
    for position, (link, commit) in enumerate(zip(links, commits, strict=True)):
        if not commit.changes:
            continue
        marks = (commit.picked_from or link.id, (commit.authored, commit.subject))
        earlier = first.get(marks[0], first.get(marks[1], position))
        # A script can make two commits in a second; the second then sits on top of the first.
        if earlier != position and (
            commit.picked_from or _can_copy(links, commits, earlier, position)
        ):
            copies[position] = earlier
        for mark in marks:
            first.setdefault(mark, copies.get(position, position))
    return copies


def _can_copy(links: Sequence[Link], commits: Sequence[Commit], first: int, second: int) -> bool:
    if commits[first].committed != commits[second].committed:
        return True
    while second > first and links[second].parents == (links[second - 1].id,):
        second -= 1
    return second != first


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
