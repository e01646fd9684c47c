"""Units and cyclomatic complexity counted on `ast`, by the table in the docs and with no graph."""

import ast
from collections import Counter
from dataclasses import dataclass

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
ON, BREAK = "goes on", "breaks"


@dataclass
class Count:
    name: str
    line: int
    cyclomatic: int = 1


def count_units(source):
    """Counter of (qualified name, line, cyclomatic)."""
    counter = _Counter()
    counter.block(ast.parse(source).body, counter.units[0], "")
    return Counter((unit.name, unit.line, unit.cyclomatic) for unit in counter.units)


def irrefutable(pattern):
    if isinstance(pattern, ast.MatchAs):
        return pattern.pattern is None or irrefutable(pattern.pattern)
    return isinstance(pattern, ast.MatchOr) and any(map(irrefutable, pattern.patterns))


def is_endless(loop):
    return isinstance(loop, ast.While) and ast.unparse(loop.test) in ("True", "1")


class _Counter:
    def __init__(self):
        self.units = [Count("<module>", 1)]

    def block(self, statements, unit, scope, alive=True):
        """The ways in which the statements can end. Dead code adds to a unit that nobody reads."""
        endings = set()
        for statement in statements:
            found = self.statement(statement, unit if alive else Count("", 0), scope)
            if alive:
                endings |= found - {ON}
                alive = ON in found
        return endings | ({ON} if alive else set())

    def statement(self, node, unit, scope):
        if isinstance(node, FUNCTIONS):
            self.function(node, unit, scope)
            return {ON}
        if isinstance(node, ast.ClassDef):
            self.expressions(node.decorator_list, unit, scope)
            scope += node.name + "."
        self.expressions(self.header(node), unit, scope)
        if isinstance(node, ast.If):
            unit.cyclomatic += 1
            return self.block(node.body, unit, scope) | self.block(node.orelse, unit, scope)
        if isinstance(node, ast.While | ast.For | ast.AsyncFor):
            unit.cyclomatic += not is_endless(node)
            body = self.block(node.body, unit, scope)
            after = self.block(node.orelse, unit, scope, alive=not is_endless(node))
            return after | ({ON} if BREAK in body else set())
        if isinstance(node, ast.Try | ast.TryStar):
            return self.attempt(node, unit, scope)
        if isinstance(node, ast.Match):
            return self.match(node, unit, scope)
        if isinstance(node, ast.With | ast.AsyncWith):
            return self.block(node.body, unit, scope) | {ON}
        if isinstance(node, ast.ClassDef):
            return self.block(node.body, unit, scope)
        unit.cyclomatic += isinstance(node, ast.Assert)
        if isinstance(node, ast.Return | ast.Raise | ast.Continue):
            return set()
        return {BREAK} if isinstance(node, ast.Break) else {ON}

    def header(self, node):
        decorators = getattr(node, "decorator_list", [])
        nested = (ast.stmt, ast.ExceptHandler, ast.match_case)
        children = ast.iter_child_nodes(node)
        return [c for c in children if not isinstance(c, nested) and c not in decorators]

    def attempt(self, node, unit, scope):
        endings = self.block([*node.body, *node.orelse], unit, scope)
        for handler in node.handlers:
            unit.cyclomatic += 1
            self.expressions([handler.type], unit, scope)
            endings |= self.block(handler.body, unit, scope)
        final = self.block(node.finalbody, unit, scope)
        return (final - {ON}) | (endings if ON in final else set())

    def match(self, node, unit, scope):
        endings, exhaustive = set(), False
        for case in node.cases:
            unit.cyclomatic += (not irrefutable(case.pattern)) + (case.guard is not None)
            self.expressions([case.guard], unit, scope)
            endings |= self.block(case.body, unit, scope)
            exhaustive = irrefutable(case.pattern) and case.guard is None
        return endings if exhaustive else endings | {ON}

    def function(self, node, outer, scope):
        arguments = node.args
        outside = [*getattr(node, "decorator_list", []), *arguments.defaults]
        self.expressions([*outside, *arguments.kw_defaults], outer, scope)
        unit = Count(scope + getattr(node, "name", "<lambda>"), node.lineno)
        self.units.append(unit)
        annotated = [child for child in ast.iter_child_nodes(arguments) if type(child) is ast.arg]
        self.expressions([*annotated, getattr(node, "returns", None)], unit, unit.name + ".")
        if isinstance(node, ast.Lambda):
            self.expressions([node.body], unit, unit.name + ".")
        else:
            self.block(node.body, unit, unit.name + ".")

    def expressions(self, nodes, unit, scope):
        for node in filter(None, nodes):
            if isinstance(node, ast.Lambda):
                self.function(node, unit, scope)
                continue
            if isinstance(node, ast.BoolOp):
                unit.cyclomatic += len(node.values) - 1
            elif isinstance(node, ast.comprehension):
                unit.cyclomatic += 1 + len(node.ifs)
            unit.cyclomatic += isinstance(node, ast.IfExp)
            self.expressions(ast.iter_child_nodes(node), unit, scope)
