"""Imports and includes, resolved to the files of a tree."""

from collections.abc import Mapping

from analyzer.facts import FileFacts
from analyzer.imports.python import PythonModules


def resolve_imports(
    files: Mapping[str, FileFacts], root_name: str = ""
) -> dict[str, tuple[str, ...]]:
    """For each path, the other files of the tree that it imports, sorted."""
    modules = PythonModules((path for path in files if files[path].language == "python"), root_name)
    return {
        path: tuple(
            sorted(
                {found for each in facts.imports for found in modules.resolve(path, each)} - {path}
            )
        )
        for path, facts in files.items()
    }
