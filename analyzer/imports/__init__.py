"""Imports and includes, resolved to the files of a tree."""

from collections.abc import Callable, Iterable, Mapping

from analyzer.facts import FileFacts, Import
from analyzer.imports.crates import Crates
from analyzer.imports.go import GoPackages
from analyzer.imports.headers import Headers
from analyzer.imports.python import PythonModules
from analyzer.imports.scripts import Scripts
from analyzer.imports.types import Types

Resolver = Callable[[str, FileFacts], Iterable[str]]
"""From a file's path and facts to the paths that it imports."""


def resolve_imports(
    files: Mapping[str, FileFacts], root_name: str = ""
) -> dict[str, tuple[str, ...]]:
    """For each path, the other files of the tree that it imports, sorted."""
    resolvers: dict[str, Resolver] = {}
    resolved = {}
    for path, facts in files.items():
        if facts.language not in resolvers:
            resolvers[facts.language] = _resolver(facts.language, files, root_name)
        resolved[path] = tuple(sorted(set(resolvers[facts.language](path, facts)) - {path}))
    return resolved


def _resolver(language: str, files: Mapping[str, FileFacts], root_name: str) -> Resolver:
    def written_in(*languages: str) -> dict[str, FileFacts]:
        return {path: facts for path, facts in files.items() if facts.language in languages}

    match language:
        case "python" | "notebook":
            return _each_import(PythonModules(written_in("python"), root_name).resolve)
        case "c" | "cpp":
            return _each_import(Headers(written_in("c", "cpp")).resolve)
        case "javascript" | "typescript":
            return _each_import(Scripts(written_in("javascript", "typescript")).resolve)
        case "go":
            return _each_import(GoPackages(written_in("go"), root_name).resolve)
        case "rust":
            return _each_import(Crates(written_in("rust"), root_name).resolve)
        case "java" | "csharp":
            return Types(written_in(language)).resolve
    return lambda *_: ()


def _each_import(resolve: Callable[[str, Import], Iterable[str]]) -> Resolver:
    return lambda path, facts: (found for each in facts.imports for found in resolve(path, each))
