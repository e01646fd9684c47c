"""Campbell's cognitive complexity, and the depth of nesting, from a unit's steps."""

from collections.abc import Iterator

from analyzer.flow import form
from analyzer.flow.form import Steps, Test


class Reading:
    """One reading of a unit from the top.

    Two depths are tracked. `level` is Campbell's, which conditional expressions and comprehensions
    raise and `try` does not. `depth` counts the control statements around a line.
    """

    def __init__(self, steps: Steps) -> None:
        self.increments: list[tuple[int, str, int]] = []
        """(position, construct, amount)"""
        self.nesting = 0
        self.deepest: int | None = None
        self._read(steps, 0, 0)

    def _read(self, steps: Steps, level: int, depth: int) -> None:
        for step in steps:
            if type(step) is form.Span:
                continue
            match step:
                case form.Jump():
                    self._jump(step)
                case form.If():
                    self._if(step, level, depth)
                case form.Logical():
                    self._logical(step, level, depth)
                case form.Loop():
                    self._loop(step, level, depth)
                case form.Try():
                    self._try(step, level, depth)
                case form.Switch():
                    self._switch(step, level, depth)
                case form.Check():
                    if step.test.construct == "if":
                        self.increments.append((step.test.at, "if", 1))
                    self._read([*step.test.steps, *step.failure], level, depth)
                case form.Negation():
                    self._read(step.steps, level, depth)
                case form.Suppressing() | form.Labelled():
                    self._read(step.body, level, depth)

    def _enter(self, at: int, depth: int) -> int:
        if depth >= self.nesting:
            self.nesting, self.deepest = depth + 1, at
        return depth + 1

    def _jump(self, step: form.Jump) -> None:
        if step.kind == "goto" or (step.label is not None and step.kind != "leave"):
            self.increments.append((step.at, step.kind, 1))

    def _if(self, step: form.If, level: int, depth: int) -> None:
        inner = depth if step.expression else self._enter(step.arms[0][0].at, depth)
        for index, (test, body) in enumerate(step.arms):
            # Each conditional expression of a chain is nested in the one before; `elif` is not.
            level += step.expression and index > 0
            nested = step.expression or index == 0
            self.increments.append((test.at, test.construct, 1 + level * nested))
            self._read(test.steps, level, depth)
            self._read(body, level + 1, inner)
        self._else(step, level + 1, inner)

    def _else(self, step: form.If | form.Loop, level: int, depth: int) -> None:
        if step.else_at is not None:
            if not step.expression:
                self.increments.append((step.else_at, "else", 1))
            self._read(step.otherwise, level, depth)

    def _loop(self, step: form.Loop, level: int, depth: int) -> None:
        inner = depth if step.expression else self._enter(step.at, depth)
        self.increments.append((step.at, step.construct, 1 + level))
        self._tests(level, depth, step.test)
        self._read(step.step, level, depth)
        self._read(step.body, level + 1, inner)
        self._else(step, level + 1, inner)

    def _switch(self, step: form.Switch, level: int, depth: int) -> None:
        inner = self._enter(step.at, depth)
        self.increments.append((step.at, step.construct, 1 + level))
        for case in step.cases:
            self._tests(level + 1, inner, case.pattern, case.guard)
            self._read(case.body, level + 1, inner)

    def _try(self, step: form.Try, level: int, depth: int) -> None:
        inner = self._enter(step.at, depth)
        self._read([*step.body, *step.otherwise, *step.final], level, inner)
        for handler in step.handlers:
            self.increments.append((handler.match.at, handler.match.construct, 1 + level))
            self._tests(level, depth, handler.match, handler.guard)
            self._read(handler.body, level + 1, inner)

    def _tests(self, level: int, depth: int, *tests: Test | None) -> None:
        for test in filter(None, tests):
            self._read(test.steps, level, depth)

    def _logical(self, step: form.Logical, level: int, depth: int) -> None:
        """Each run of one operator adds 1, in reading order and through brackets."""
        previous = None
        for position, operator in self._operators(step, level, depth):
            if operator not in (previous, "coalesce"):
                self.increments.append((position, operator, 1))
            previous = operator

    def _operators(self, step: form.Logical, level: int, depth: int) -> Iterator[tuple[int, str]]:
        for index, operand in enumerate(step.operands):
            if index:
                yield step.positions[index - 1], step.operator
            if len(operand) == 1 and isinstance(operand[0], form.Logical):
                yield from self._operators(operand[0], level, depth)
            else:
                self._read(operand, level, depth)
