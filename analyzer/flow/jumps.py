"""Routes each jump through the loops, handlers and `finally` clauses around it."""

from collections.abc import Collection
from typing import Literal

from analyzer.flow.sketch import EXIT, End, Sketch


class Frame:
    """An enclosing construct, with the jumps that wait for it to be finished."""

    __slots__ = ("kind", "labels", "name", "waiting")

    def __init__(
        self, kind: Literal["loop", "switch", "block", "catch", "finally"], name: str | None = None
    ) -> None:
        self.kind = kind
        self.name = name
        self.labels: Collection[str] = ()
        """A `goto` to one of these stays inside."""
        self.waiting: dict[tuple[str, str | None], list[End]] = {}

    def take(self, kind: str) -> list[End]:
        return self.waiting.pop((kind, None), [])


class JumpRouter:
    def __init__(self, sketch: Sketch) -> None:
        self.frames: list[Frame] = []
        self.labels: dict[str, int] = {}
        self._sketch = sketch
        self._gotos: list[tuple[str, list[End]]] = []

    def has_target(self, kind: str, label: str | None) -> bool:
        """False for a `break` whose loop hides in a macro: control then just goes on."""
        return kind in ("return", "raise", "goto") or self._target(kind, label) >= 0

    def send(self, kind: str, label: str | None, ends: list[End]) -> None:
        """Hand the ends to their target, or to the first `finally` on the way there."""
        ends = [end for end in ends if end[0] >= 0]
        if not ends:
            return
        target = self._target(kind, label)
        for frame in reversed(self.frames[target + 1 :]):
            if frame.kind == "finally" and not (kind == "goto" and label in frame.labels):
                frame.waiting.setdefault((kind, label), []).extend(ends)
                return
        if kind == "goto":
            self._gotos.append((label or "", ends))
        elif target < 0:
            self._sketch.link(ends, EXIT)
        else:
            arrival = "break" if kind == "leave" else kind
            self.frames[target].waiting.setdefault((arrival, None), []).extend(ends)

    def resolve_gotos(self) -> None:
        """A computed or unknown target leads out of the unit."""
        for name, ends in self._gotos:
            self._sketch.link(ends, self.labels.get(name, EXIT))

    def _target(self, kind: str, label: str | None) -> int:
        """The index of the frame where a jump ends; -1 if it is in none."""
        if kind in ("return", "goto"):
            return -1
        frames = self.frames
        inward = range(len(frames))
        if label is None:
            takers = _TAKERS[kind]
            return next((i for i in reversed(inward) if frames[i].kind in takers), -1)
        named = next((i for i in reversed(inward) if frames[i].name == label), -1)
        if kind != "continue" or named < 0:
            return named
        return next((i for i in inward[named:] if frames[i].kind == "loop"), -1)


_TAKERS = {"raise": ("catch",), "break": ("loop", "switch"), "continue": ("loop",), "leave": ()}
