"""Matches today's breaches with those accepted before, through renames and moves."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from faultcast.gate.breaches import Breach

_ORDINAL = re.compile(r"#\d+")
_NEARLY_ALL = 0.9


class Allowance(NamedTuple):
    """A breach that was accepted, up to its value then."""

    path: str
    name: str
    rule: str
    value: float


class Matching(NamedTuple):
    """`refused` pairs each new or worse breach with the value accepted for it, if any."""

    refused: list[tuple[Breach, float | None]]
    unused: list[Allowance]


def allowance_for(breach: Breach) -> Allowance:
    return Allowance(breach.key, breach.name, breach.rule.name, breach.value)


def match(
    breaches: Sequence[Breach],
    allowances: Sequence[Allowance],
    has_left: Callable[[Allowance], bool],
) -> Matching:
    """An allowance serves one breach: in its own file, or elsewhere once its code has left it."""
    accepted: set[int] = set()
    before: dict[int, float] = {}
    unused = dict(enumerate(allowances))

    def pair(group: Callable[[Allowance], Hashable], *, moved: bool) -> None:
        waiting = defaultdict(list)
        for index, breach in enumerate(breaches):
            if index not in accepted and index not in before:
                waiting[group(allowance_for(breach))].append(index)
        usable = [n for n, each in unused.items() if group(each) in waiting]
        usable = [n for n in usable if not moved or has_left(unused[n])]
        # The tightest allowance chooses first, and takes the worst breach that it covers.
        usable.sort(key=lambda n: breaches[waiting[group(unused[n])][0]].rule.badness(unused[n][3]))
        for covering in (True, False):
            for number in usable:
                if (allowance := unused.get(number)) is None:
                    continue
                rivals = waiting[group(allowance)]
                able = [
                    index
                    for index in rivals
                    if (not covering or _covers(allowance, breaches[index]))
                    and (not moved or _could_be_moved(allowance, breaches[index]))
                ]
                if able:
                    chosen = max(able, key=lambda i: breaches[i].rule.badness(breaches[i].value))
                    rivals.remove(chosen)
                    del unused[number]
                    if covering:
                        accepted.add(chosen)
                    else:
                        before[chosen] = allowance.value

    pair(lambda each: (each.path, plain_name(each.name), each.rule), moved=False)
    pair(lambda each: (plain_name(each.name), each.rule), moved=True)
    refused = [(each, before.get(i)) for i, each in enumerate(breaches) if i not in accepted]
    return Matching(refused, list(unused.values()))


def plain_name(name: str) -> str:
    """Without `#2`, which shifts when a lambda or an overload is added above."""
    return _ORDINAL.sub("", name)


def _covers(allowance: Allowance, breach: Breach) -> bool:
    return breach.rule.badness(breach.value) <= breach.rule.badness(allowance.value)


def _could_be_moved(allowance: Allowance, breach: Breach) -> bool:
    """Every file has a `<file>` and a `<module>`, so for those the name proves nothing."""
    if not allowance.name.startswith("<"):
        return True
    same_file_name = posixpath.basename(allowance.path) == posixpath.basename(breach.key)
    smaller, larger = sorted((allowance.value, breach.value))
    return same_file_name or smaller >= _NEARLY_ALL * larger
