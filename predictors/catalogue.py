"""The register behind `faultcast model`: a decorated function needs no command-line code."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from predictors.figures import Drawer

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True, slots=True)
class Entry:
    """A model of the catalogue.

    `example` holds keyword arguments, as a TOML file would. `reads` says which arguments another
    kind of file can supply, as in `{"runs": "junit.runs"}`. `draw` makes the figures of its page.
    """

    name: str
    group: str
    function: Callable[..., Any]
    example: Mapping[str, object]
    aliases: tuple[str, ...]
    reads: Mapping[str, str]
    draw: Drawer | None

    @property
    def summary(self) -> str:
        """The question that the model answers: the first paragraph of its docstring."""
        return " ".join((self.function.__doc__ or "").split("\n\n")[0].split())


REGISTER: dict[str, Entry] = {}  # of the modules imported so far


def model(
    name: str,
    *,
    group: str,
    example: Mapping[str, object],
    aliases: tuple[str, ...] = (),
    reads: Mapping[str, str] | None = None,
    draw: Drawer | None = None,
) -> Callable[[_Function], _Function]:
    """List a function in the catalogue. It takes typed keywords and returns a frozen dataclass."""

    def register(function: _Function) -> _Function:
        entry = Entry(name, group, function, example, aliases, reads or {}, draw)
        for key in (name, *aliases):
            if REGISTER.setdefault(key, entry) is not entry:
                raise RuntimeError(f"two models are named {key}")
        return function

    return register


def entries() -> dict[str, Entry]:
    """Every model by name and by alias. Imports all predictors, so it is slow."""
    import importlib
    import pkgutil

    import predictors

    for module in pkgutil.walk_packages(predictors.__path__, "predictors."):
        importlib.import_module(module.name)
    return dict(REGISTER)
