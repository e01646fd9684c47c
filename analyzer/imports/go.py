"""Go's import paths. The module's own path is inferred, as go.mod is not among the facts."""

import posixpath
import re
from collections import Counter
from collections.abc import Mapping

from analyzer.facts import FileFacts, Import

# So that net/http is not taken for the folder http of a module net.
_STANDARD_PARENTS = re.compile(
    "archive|compress|container|crypto|database|debug|encoding|go|hash|html|image|index|io|log"
    "|math|mime|net|os|path|regexp|runtime|sync|testing|text|time|unicode"
)


class GoPackages:
    def __init__(self, files: Mapping[str, FileFacts], root_name: str) -> None:
        self._packages: dict[str, list[str]] = {}
        for path in files:
            if not path.endswith("_test.go"):
                self._packages.setdefault(posixpath.dirname(path), []).append(path)
        targets = {each.target for facts in files.values() for each in facts.imports}
        self._module = self._likeliest_module(targets, root_name)

    def resolve(self, _: str, statement: Import) -> list[str]:
        """All the files of the package."""
        if self._module is None or not f"{statement.target}/".startswith(f"{self._module}/"):
            return []
        return self._packages.get(statement.target[len(self._module) + 1 :], [])

    def _likeliest_module(self, targets: set[str], root_name: str) -> str | None:
        """The prefix that turns the most imports into folders of the tree."""
        votes: Counter[str] = Counter()
        for parts in (target.split("/") for target in targets):
            if _STANDARD_PARENTS.fullmatch(parts[0]):
                continue
            for cut in range(1, len(parts) + 1):
                prefix, folder = "/".join(parts[:cut]), "/".join(parts[cut:])
                is_named_so = root_name in parts[:cut][-2:]
                if folder in self._packages and (folder or is_named_so):
                    votes[prefix] += 1 + is_named_so
        return max(sorted(votes), key=votes.__getitem__, default=None)
