"""A scope while its file is being walked."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from analyzer.calls.symbols import Reference, Scope, ScopeKind, Use


@dataclass(slots=True, eq=False)
class Draft:
    """`receiver` is a method's name for its object. `outer` maps `global` and `nonlocal` names."""

    index: int
    kind: ScopeKind
    name: str
    parent: "Draft | None"
    unit: int | None = None
    receiver: str | None = None
    outer: dict[str, "Draft"] = field(default_factory=dict)
    bindings: dict[str, list[Reference]] = field(default_factory=dict)
    uses: list[Use] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)
    returns: list[Reference] = field(default_factory=list)
    fields: dict[str, list[Reference]] = field(default_factory=dict)
    decorators: list[Reference] = field(default_factory=list)
    bases: list[Reference] = field(default_factory=list)

    def bind(self, name: str, values: Iterable[Reference]) -> None:
        if name in self.outer:
            # The value is read in the outer scope, where this scope's own names mean nothing.
            values = [v for v in values if v.partition(" ")[0] not in self.bindings]
        self.outer.get(name, self).bindings.setdefault(name, []).extend(values)

    def enclosing(self, *kinds: ScopeKind) -> "Draft":
        """The nearest scope of one of these kinds, starting here; else the module."""
        scope = self
        while scope.kind not in kinds and scope.parent is not None:
            scope = scope.parent
        return scope

    def finish(self) -> Scope:
        return Scope(
            self.kind,
            self.name,
            self.parent.index if self.parent else None,
            self.unit,
            {name: _distinct(values) for name, values in self.bindings.items()},
            tuple(self.uses),
            tuple(self.parameters),
            _distinct(self.returns),
            {name: _distinct(values) for name, values in self.fields.items()},
            tuple(self.decorators),
            tuple(self.bases),
        )


def _distinct(values: list[Reference]) -> tuple[Reference, ...]:
    return tuple(dict.fromkeys(values))
