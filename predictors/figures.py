"""What a model can draw, as plain data, and drawers that suit many models."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

_SWEEP_STEPS = 60


@dataclass(frozen=True, slots=True)
class Series:
    name: str
    x: Sequence[float] | Sequence[str]
    y: Sequence[float | None]
    style: Literal["line", "steps", "points", "bars"] = "line"


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]


@dataclass(frozen=True, slots=True)
class Node:
    """`detail` is a second line of text. `alarm` marks a failed state or a weak part."""

    key: str
    label: str
    detail: str = ""
    shape: Literal["box", "round"] = "box"
    alarm: bool = False


@dataclass(frozen=True, slots=True)
class Edge:
    source: str
    target: str
    label: str = ""


@dataclass(frozen=True, slots=True)
class Diagram:
    """A directed graph, drawn in layers that start from its first node."""

    title: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    direction: Literal["down", "right"] = "down"


@dataclass(frozen=True, slots=True)
class Call:
    """A model's function, all its arguments including the defaults, and what it returned."""

    function: Callable[..., Any]
    arguments: Mapping[str, Any]
    result: Any


Figure = Chart | Diagram
Drawer = Callable[[Call], Iterable[Figure]]


def sweep(argument: str, *fields: str) -> Drawer:
    """A curve for each of these result fields, as one argument goes from 0 to twice its value."""

    def draw(call: Call) -> Iterator[Figure]:
        given = call.arguments[argument]
        if not given:
            return
        results = {}
        for step in range(_SWEEP_STEPS + 1):
            value = type(given)(2 * step / _SWEEP_STEPS * given)
            with suppress(ValueError, ArithmeticError):  # outside the model's domain: no point
                results[value] = call.function(**{**call.arguments, argument: value})
        x_label = argument.replace("_", " ")
        for field in fields:
            if (answer := getattr(call.result, field)) is not None:
                name = field.replace("_", " ")
                curve = Series(name, list(results), [getattr(r, field) for r in results.values()])
                asked = Series("this input", [given], [answer], "points")
                yield Chart(f"{name.capitalize()} by {x_label}", x_label, name, (curve, asked))

    return draw


def state_diagram(argument: str) -> Drawer:
    """The graph of an argument that maps each state to its successors and their weights."""

    def draw(call: Call) -> Iterator[Figure]:
        yield transition_diagram(call.arguments[argument])

    return draw


def transition_diagram(
    rows: Mapping[str, Mapping[str, float]], nodes: Iterable[Node] = ()
) -> Diagram:
    """States and weighted transitions. States that `nodes` leaves out are drawn plain."""
    edges = [
        Edge(source, target, f"{weight:.4g}")
        for source, row in rows.items()
        for target, weight in row.items()
        if weight
    ]
    states = {node.key: node for node in nodes}
    for name in (*rows, *(edge.target for edge in edges)):
        states.setdefault(name, Node(name, name, shape="round"))
    return Diagram("States and transitions", list(states.values()), edges, "right")
