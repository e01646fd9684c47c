"""One walk over a Python file for its scopes, bindings and calls."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from tree_sitter import Node

from analyzer.calls.bindings import (
    bind_captures,
    bind_import,
    bind_parameters,
    bind_path,
    bind_target,
)
from analyzer.calls.drafts import Draft
from analyzer.calls.references import alternatives, annotated, parts, reference, text
from analyzer.calls.special_methods import BUILT_IN_FUNCTIONS, OPERATORS
from analyzer.calls.symbols import (
    BUILT_IN,
    CALL,
    DEFINITION,
    ELEMENT,
    ENTERED,
    INSTANCE,
    ITEM,
    NOTHING,
    SEQUENCE,
    SUPER,
    UNKNOWN,
    Reference,
    ScopeKind,
    Symbols,
    Use,
    UseKind,
)

if TYPE_CHECKING:
    from analyzer.facts import Unit

_MAIN_GUARD = re.compile(rb"""^if\b.*(__name__\b.*["']__main__|__main__["'].*__name__\b)""", re.M)
_EXPORTED_NAME = re.compile(r"""["'](\w+)["']""")
_OPAQUE = (UNKNOWN, BUILT_IN, NOTHING)
_LEAVES = {"identifier", "integer", "comment", "string_start", "string_content", "string_end"}


def collect_symbols(
    language: str, root: Node, source: bytes, units: Sequence["Unit"]
) -> Symbols | None:
    """The symbols of a file whose units have their detail; None unless it is Python."""
    return _Collector(source, units).collect(root) if language == "python" else None


class _Collector:
    """Each handler notes what its node binds or uses, and queues the nodes to look into."""

    def __init__(self, source: bytes, units: Sequence["Unit"]) -> None:
        self.source = source
        self.spans = sorted(
            (start, end, unit_index, block_index)
            for unit_index, unit in enumerate(units)
            if unit.detail
            for block_index, block in enumerate(unit.detail.graph.blocks)
            for start, end in block.spans
        )
        self.starts = [span[0] for span in self.spans]
        self.function_units = {u.line: i for i, u in enumerate(units) if u.kind == "function"}
        self.scopes = [Draft(0, "module", "", None, unit=0)]
        self.pending: list[tuple[Node, Draft]] = []
        self.star_imports: list[Reference] = []
        self.exports: list[str] | None = None
        self.unconditional: set[int] = set()

    def collect(self, root: Node) -> Symbols:
        self._queue_body(root, self.scopes[0])
        while self.pending:
            node, scope = self.pending.pop()
            kind = node.type
            if kind in _HANDLERS:
                _HANDLERS[kind](self, node, scope)
            elif kind not in _LEAVES:
                self.descend(node, scope)
        return Symbols(
            tuple(scope.finish() for scope in self.scopes),
            tuple(self.star_imports),
            None if self.exports is None else tuple(self.exports),
            b"__main__" in self.source and bool(_MAIN_GUARD.search(self.source)),
        )

    def descend(self, node: Node, scope: Draft) -> None:
        self.pending += [(child, scope) for child in reversed(node.named_children)]

    def _queue(self, scope: Draft, *nodes: Node | None) -> None:
        self.pending += [(node, scope) for node in nodes if node is not None]

    def _queue_body(self, body: Node | None, scope: Draft) -> None:
        if body is not None:
            self.unconditional.update(statement.id for statement in body.named_children)
            self.descend(body, scope)

    def _open(self, kind: ScopeKind, name: str, parent: Draft) -> Draft:
        self.scopes.append(Draft(len(self.scopes), kind, name, parent))
        return self.scopes[-1]

    def _place(self, node: Node) -> tuple[int, int] | None:
        """The unit and block in which a node starts; None for unreachable code."""
        index = bisect_right(self.starts, node.start_byte) - 1
        if index < 0 or node.start_byte >= self.spans[index][1]:
            return None
        return self.spans[index][2:]

    def _reference(self, node: Node | None, scope: Draft) -> Reference:
        return self._with_super(reference(node, self.source), scope)

    def _values(self, node: Node | None, scope: Draft) -> list[Reference]:
        return [self._with_super(value, scope) for value in alternatives(node, self.source)]

    def _with_super(self, value: Reference, scope: Draft) -> Reference:
        if not value.startswith(f"super {CALL}"):
            return value
        owner = scope.enclosing("class")
        head = f"{DEFINITION}{owner.index} {SUPER}" if owner.kind == "class" else UNKNOWN
        return head + value.removeprefix(f"super {CALL}")

    def _use(
        self,
        kind: UseKind,
        used: Reference,
        node: Node,
        scope: Draft,
        arguments: Iterable[tuple[str, Reference]] = (),
    ) -> None:
        if (kind == "call" or used[0] not in _OPAQUE) and (place := self._place(node)):
            scope.uses.append(Use(kind, used, *place, node.start_point[0] + 1, tuple(arguments)))

    def _implicit(self, node: Node | None, scope: Draft, *methods: str) -> None:
        if node is not None:
            receiver = self._reference(node, scope)
            for method in methods:
                self._use("implicit", f"{receiver} {method}", node, scope)

    def definition(self, statement: Node, scope: Draft) -> None:
        node = statement.child_by_field_name("definition") or statement
        name = text(node.child_by_field_name("name") or node, self.source)
        inner = self._open("class" if node.type == "class_definition" else "function", name, scope)
        for decorator in (child for child in parts(statement) if child.type == "decorator"):
            inner.decorators.append(self._reference(parts(decorator)[0], scope))
            passed = [("0", f"{DEFINITION}{inner.index}")]
            self._use("call", inner.decorators[-1], decorator, scope, passed)
            self.descend(decorator, scope)
        if inner.kind == "class":
            self._bases(node.child_by_field_name("superclasses"), inner, scope)
        else:
            inner.unit = self.function_units.get(node.start_point[0] + 1)
            returns = annotated(node.child_by_field_name("return_type"), self.source)
            inner.returns = [value for value in returns if not value.endswith(f"Self {INSTANCE}")]
            self._parameters(node, inner, scope)
        self._queue_body(node.child_by_field_name("body"), inner)
        if any(used.split(" ")[-1] == "overload" for used in inner.decorators):
            return
        extends = any(used.startswith(f"{name} ") for used in inner.decorators)  # @name.setter
        if statement.id in self.unconditional and scope.kind != "function" and not extends:
            scope.bindings.pop(name, None)
        scope.bind(name, (f"{DEFINITION}{inner.index}",))

    def _bases(self, arguments: Node | None, inner: Draft, scope: Draft) -> None:
        self._queue(scope, arguments)
        for base in parts(arguments) if arguments else ():
            if base.type != "keyword_argument":
                named = self._reference(base, scope).removesuffix(f" {ITEM}")
                # `class Form(Form)` extends what the name meant before.
                inner.bases += scope.bindings.get(named, ()) if named == inner.name else [named]

    def _parameters(self, node: Node, function: Draft, scope: Draft) -> None:
        if parameters := node.child_by_field_name("parameters"):
            bind_parameters(parameters, function, self.source)
            self._queue(scope, *(p.child_by_field_name("value") for p in parts(parameters)))

    def anonymous(self, node: Node, scope: Draft, name: str | None = None) -> None:
        inner = self._open("function", "", scope)
        body = node.child_by_field_name("body")
        if body is not None and (place := self._place(body)):
            inner.unit = place[0]
        self._parameters(node, inner, scope)
        inner.returns = self._values(body, inner)
        self._queue(inner, body)
        if name is not None:
            scope.bind(name, (f"{DEFINITION}{inner.index}",))

    def comprehension(self, node: Node, scope: Draft) -> None:
        self.descend(node, self._open("comprehension", "", scope))

    def call(self, node: Node, scope: Draft) -> None:
        function = node.child_by_field_name("function")
        listed = node.child_by_field_name("arguments")
        arguments = parts(listed) if listed and listed.type == "argument_list" else []
        called = self._reference(function, scope)
        passed = self._passed(arguments, scope)
        self._use("call", called, node, scope, passed)
        if called in BUILT_IN_FUNCTIONS and arguments:
            self._implicit(arguments[0], scope, BUILT_IN_FUNCTIONS[called])
        elif called.endswith((" append", " add")):
            added = [f"{value} {SEQUENCE}" for _, value in passed]
            bind_path(called.split(" ")[:-1], added, scope, rebind=False)
        self._queue(scope, listed)
        if function is not None and function.type == "attribute":
            function = function.child_by_field_name("object")
        self._queue(scope, function)

    def _passed(self, arguments: list[Node], scope: Draft) -> list[tuple[str, Reference]]:
        passed = []
        counting = True
        for position, argument in enumerate(arguments):
            counting &= argument.type != "list_splat"
            if argument.type == "keyword_argument":
                key = text(argument.child_by_field_name("name") or argument, self.source)
                passed.append((key, self._reference(argument.child_by_field_name("value"), scope)))
            elif counting:
                passed.append((str(position), self._reference(argument, scope)))
        return [(key, value) for key, value in passed if value[0] not in _OPAQUE]

    def attribute(self, node: Node, scope: Draft) -> None:
        self._use("read", self._reference(node, scope), node, scope)
        self._queue(scope, node.child_by_field_name("object"))

    def subscript(self, node: Node, scope: Draft, method: str = "__getitem__") -> None:
        self._implicit(node.child_by_field_name("value"), scope, method)
        self.descend(node, scope)

    def operation(self, node: Node, scope: Draft) -> None:
        children = node.children
        if len(children) == 3 and (method := OPERATORS.get(children[1].type)):
            self._implicit(children[2 if method == "__contains__" else 0], scope, method)
        self.descend(node, scope)

    def assignment(self, node: Node, scope: Draft) -> None:
        left, right = node.child_by_field_name("left"), node.child_by_field_name("right")
        if left is None:
            return
        if scope.kind == "module" and right and text(left, self.source) == "__all__":
            self.exports = (self.exports or []) + _EXPORTED_NAME.findall(text(right, self.source))
        if right is not None and right.type == "lambda" and left.type == "identifier":
            self.anonymous(right, scope, text(left, self.source))
            return
        if node.type == "assignment":
            values = annotated(node.child_by_field_name("type"), self.source)
            values += self._values(right, scope) if right else []
            bind_target(left, values, scope, self.source)
        if right is not None and left.type == "attribute":
            self._use("write", self._reference(left, scope), left, scope)
            self._queue(scope, left.child_by_field_name("object"))
        elif left.type == "subscript":
            self.subscript(left, scope, "__setitem__")
        self._queue(scope, right)

    def walrus(self, node: Node, scope: Draft) -> None:
        name, value = parts(node)[0], node.child_by_field_name("value")
        owner = scope.enclosing("function", "class")
        values = self._values(value, scope) if owner is scope else [UNKNOWN]
        bind_target(name, values, owner, self.source)
        self._queue(scope, value)

    def loop(self, node: Node, scope: Draft) -> None:
        left, right = node.child_by_field_name("left"), node.child_by_field_name("right")
        if left is not None:
            elements = [f"{value} {ELEMENT}" for value in self._values(right, scope)]
            bind_target(left, elements, scope, self.source)
        self._implicit(right, scope, "__aiter__" if _is_async(node) else "__iter__")
        self.descend(node, scope)

    def managed(self, node: Node, scope: Draft) -> None:
        methods = ("__aenter__", "__aexit__") if _is_async(node) else ("__enter__", "__exit__")
        clause = next((child for child in parts(node) if child.type == "with_clause"), node)
        for value in (item.child_by_field_name("value") for item in parts(clause)):
            if value is not None and value.type == "as_pattern":
                alias, value = value.child_by_field_name("alias"), parts(value)[0]
                entered = f"{self._reference(value, scope)} {ENTERED}"
                for target in parts(alias) if alias else ():
                    bind_target(target, [entered], scope, self.source)
            self._implicit(value, scope, *methods)
            self._queue(scope, value)
        self._queue(scope, node.child_by_field_name("body"))

    def deleted(self, node: Node, scope: Draft) -> None:
        targets = parts(node)
        for target in targets:
            if target.type == "subscript":
                self.subscript(target, scope, "__delitem__")
            elif target.type == "attribute":
                self._queue(scope, target.child_by_field_name("object"))
            else:
                targets += parts(target)

    def caught(self, node: Node, scope: Draft) -> None:
        """`except Error as name`; the `as` of `with` and of `case` is handled there."""
        kinds, alias = parts(node)[0], node.child_by_field_name("alias")
        for target in parts(alias) if alias else ():
            bind_target(target, annotated(kinds, self.source), scope, self.source)
        self._queue(scope, kinds)

    def pattern(self, node: Node, scope: Draft) -> None:
        bind_captures(node, scope, self.source)

    def imported(self, node: Node, scope: Draft) -> None:
        if module := bind_import(node, scope, self.source):
            self.star_imports.append(module)

    def declared(self, node: Node, scope: Draft) -> None:
        owner = self.scopes[0]
        if node.type == "nonlocal_statement" and scope.parent is not None:
            owner = scope.parent.enclosing("function")
        if owner is not scope:
            scope.outer |= {text(name, self.source): owner for name in parts(node)}

    def returned(self, node: Node, scope: Draft) -> None:
        gathers = node.type == "yield" and all(child.type != "from" for child in node.children)
        for value in (value for child in parts(node) for value in self._values(child, scope)):
            scope.returns.append(f"{value} {SEQUENCE}" if gathers else value)
        self.descend(node, scope)


def _is_async(node: Node) -> bool:
    return node.children[0].type == "async"


_HANDLERS: dict[str, Callable[[_Collector, Node, Draft], None]] = {
    "decorated_definition": _Collector.definition,
    "function_definition": _Collector.definition,
    "class_definition": _Collector.definition,
    "lambda": _Collector.anonymous,
    "list_comprehension": _Collector.comprehension,
    "set_comprehension": _Collector.comprehension,
    "dictionary_comprehension": _Collector.comprehension,
    "generator_expression": _Collector.comprehension,
    "call": _Collector.call,
    "attribute": _Collector.attribute,
    "subscript": _Collector.subscript,
    "binary_operator": _Collector.operation,
    "comparison_operator": _Collector.operation,
    "assignment": _Collector.assignment,
    "augmented_assignment": _Collector.assignment,
    "named_expression": _Collector.walrus,
    "for_statement": _Collector.loop,
    "for_in_clause": _Collector.loop,
    "with_statement": _Collector.managed,
    "delete_statement": _Collector.deleted,
    "as_pattern": _Collector.caught,
    "case_pattern": _Collector.pattern,
    "import_statement": _Collector.imported,
    "import_from_statement": _Collector.imported,
    "global_statement": _Collector.declared,
    "nonlocal_statement": _Collector.declared,
    "return_statement": _Collector.returned,
    "yield": _Collector.returned,
}
