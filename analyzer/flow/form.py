"""The language-neutral form that every grammar is lowered to.

A unit is a list of steps. Positions (`at`, `start`, `end`) are byte offsets in the source.
Statements and expressions share the form, since either can branch.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias


class Span(NamedTuple):
    """Code with no branch in it."""

    start: int
    end: int


class Test(NamedTuple):
    """One decision. If its last step is `Logical` or `Negation`, that decides by short circuit."""

    at: int
    construct: str
    steps: "Steps"


class Logical(NamedTuple):
    """Operands joined by one short-circuit operator, which stands at each of `positions`."""

    operator: Literal["and", "or", "coalesce"]
    operands: "Sequence[Steps]"
    positions: Sequence[int]


class Negation(NamedTuple):
    at: int
    steps: "Steps"


class If(NamedTuple):
    """An `if` with all its `else if`s, or a chain of conditional expressions."""

    arms: "Sequence[tuple[Test, Steps]]"
    otherwise: "Steps" = ()
    else_at: int | None = None
    expression: bool = False


class Check(NamedTuple):
    """A decision that readers do not see as a branch: an assertion, `?`, `?.`, a filter."""

    test: Test
    failure: "Steps" = ()


class Loop(NamedTuple):
    """Without a test it is endless. `step` runs after the body and after `continue`."""

    at: int
    construct: str
    test: Test | None
    body: "Steps"
    step: "Steps" = ()
    otherwise: "Steps" = ()
    else_at: int | None = None
    test_last: bool = False
    expression: bool = False


class Case(NamedTuple):
    """A case that cannot fail and has no guard is the default, wherever it stands."""

    pattern: Test
    can_fail: bool
    body: "Steps"
    guard: Test | None = None
    falls_through: bool = False


class Switch(NamedTuple):
    """Its subject is evaluated by the steps before it."""

    at: int
    construct: str
    cases: Sequence[Case]
    breakable: bool = False


class Handler(NamedTuple):
    match: Test
    body: "Steps"
    guard: Test | None = None


class Try(NamedTuple):
    """`final_span` covers the `finally` clause, if there is one."""

    at: int
    body: "Steps"
    handlers: Sequence[Handler]
    otherwise: "Steps" = ()
    final: "Steps" = ()
    final_span: Span | None = None


class Suppressing(NamedTuple):
    """A body whose exceptions may be swallowed, so that what follows it is never dead."""

    body: "Steps"


class Jump(NamedTuple):
    """The steps before it evaluate its value. `leave` gives a `Labelled` block its value."""

    at: int
    kind: Literal["return", "raise", "break", "continue", "goto", "leave"]
    label: str | None = None


class Label(NamedTuple):
    """The target of a `goto`."""

    at: int
    name: str


class Labelled(NamedTuple):
    """The target of `break name`; its outermost loop is the target of `continue name`."""

    name: str
    body: "Steps"


Step: TypeAlias = (
    Span | Logical | Negation | If | Check | Loop | Switch | Try | Suppressing | Jump | Label
) | Labelled
Steps: TypeAlias = Sequence[Step]
