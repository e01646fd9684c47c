"""Java and C#, where a file depends on the types that it names, among those that it can see."""

from collections.abc import Iterator, Mapping

from analyzer.facts import FileFacts
from analyzer.imports.paths import nearest


class Types:
    def __init__(self, files: Mapping[str, FileFacts]) -> None:
        self._files: dict[str, dict[str, list[str]]] = {}
        """By namespace, then by name."""
        self._seen_by_all: set[str] = set()
        for path, facts in files.items():
            package = [each.target for each in facts.imports if "package" in each.names]
            for each in facts.classes:
                scope, _, name = ".".join([*package, each.name.partition("#")[0]]).rpartition(".")
                self._files.setdefault(scope, {}).setdefault(name, []).append(path)
            self._seen_by_all |= {each.target for each in facts.imports if "global" in each.names}

    def resolve(self, importer: str, facts: FileFacts) -> Iterator[str]:
        """A name is looked up in what is imported whole, and in the namespaces around the code."""
        scopes = {"", *self._seen_by_all}
        for each in facts.classes:
            scopes.update(_enclosing(each.name))
        for statement in facts.imports:
            if "*" in statement.names:
                scopes.add(statement.target)
            # A static import names a member, so its type is a step further out.
            for scope, _, name in (each.rpartition(".") for each in _enclosing(statement.target)):
                yield from nearest(importer, self._files.get(scope, {}).get(name, []))
        names = set(facts.type_names)
        for scope in scopes:
            types = self._files.get(scope, {})
            for name in names & types.keys():
                yield from nearest(importer, types[name])


def _enclosing(name: str) -> Iterator[str]:
    while name:
        yield name
        name = name.rpartition(".")[0]
