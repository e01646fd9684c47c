"""The functions through which outside code enters: one by its name, or the public API."""

from collections.abc import Iterable, Iterator

from analyzer.calls.graph import UnitId
from analyzer.calls.inference import Inference
from analyzer.calls.values import CLASSES, FUNCTIONS, OBJECTS, Kind, Value

_CALLED_FROM_OUTSIDE = ("__init__", "__call__")


def named_units(inference: Inference, module: str, attributes: Iterable[str]) -> list[UnitId]:
    """What `module:a.b` runs when called, or without attributes the module's own code."""
    scopes = inference.scopes
    number = scopes.modules.get(scopes.finder.find("", module) or "")
    if number is None:
        return []
    first, *others = [*attributes] or [""]
    if not first:
        return [(scopes.paths[number], 0)]
    values = inference.member(number, first)
    for name in others:
        values = tuple(found for value in values for found in inference.attribute(value, name))
    return _units(inference, (run for value in values for run in _run_by_call(inference, value)))


def public_units(inference: Inference) -> list[UnitId]:
    """The functions and methods with public names that public modules define or pass on."""
    scopes = inference.scopes
    public = [module for module, path in scopes.paths.items() if _is_public(path)]
    values = dict.fromkeys(
        value
        for module in public
        for name in scopes.symbols[module].exports or scopes.all[module].bindings
        if name.isidentifier() and scopes.exports(module, name) and _offers(inference, module, name)
        for value in inference.member(module, name)
    )
    return _units(inference, (*values, *_public_methods(inference, values)))


def _is_public(path: str) -> bool:
    return not any(part.startswith("_") for part in path.removesuffix("__init__.py").split("/"))


def _public_methods(inference: Inference, values: Iterable[Value]) -> Iterator[Value]:
    """Those of the classes among the values, inherited ones included."""
    classes = (value.scope for value in values if value.kind == Kind.CLASS)
    ancestors = {ancestor for cls in classes for ancestor in inference.hierarchy.ancestors(cls)}
    for cls in ancestors:
        for name in inference.scopes.all[cls].bindings:
            if (name.isidentifier() and not name.startswith("_")) or name in _CALLED_FROM_OUTSIDE:
                yield from inference.held(cls, name)


def _offers(inference: Inference, module: int, name: str) -> bool:
    """What a module imports is its own business, unless it is a package or lists the name."""
    scopes = inference.scopes
    if scopes.symbols[module].exports or scopes.paths[module].endswith("__init__.py"):
        return True
    return any(
        value.scope >= 0 and scopes.module_of[value.scope] == module
        for value in inference.member(module, name)
    )


def _run_by_call(inference: Inference, value: Value) -> list[Value]:
    if value.kind in CLASSES + OBJECTS:
        return inference.declared(value, "__init__" if value.kind in CLASSES else "__call__")
    return [value]


def _units(inference: Inference, values: Iterable[Value]) -> list[UnitId]:
    found = (inference.scopes.unit(value.scope) for value in values if value.kind in FUNCTIONS)
    return sorted({unit for unit in found if unit})
