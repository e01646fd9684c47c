"""Checks of a model's inputs. Each takes its values by keyword, so that an error names the field.

A value may be a number, or a list or mapping of them to any depth. None passes.
"""

from collections.abc import Callable, Iterable, Mapping, Sized
from math import isfinite
from numbers import Real

from predictors.errors import ModelError


def require(condition: object, field: str, problem: str) -> None:
    if not condition:
        raise ModelError(field, problem)


def finite(**values: object) -> None:
    _check_all(values, lambda _: True, "a finite number")


def positive(**values: object) -> None:
    _check_all(values, lambda value: value > 0, "above 0")


def non_negative(**values: object) -> None:
    _check_all(values, lambda value: value >= 0, "0 or more")


def count(**values: object) -> None:
    _check_all(values, lambda value: value >= 0 and value % 1 == 0, "a whole number, 0 or more")


def probability(**values: object) -> None:
    _check_all(values, lambda value: 0 <= value <= 1, "between 0 and 1")


def open_probability(**values: object) -> None:
    _check_all(values, lambda value: 0 < value < 1, "above 0 and below 1")


def same_length(**values: Sized | None) -> None:
    """The lists are equally long, and not empty."""
    (first, length), *others = [(name, len(v)) for name, v in values.items() if v is not None]
    require(length, first, "needs at least one value")
    for name, found in others:
        require(found == length, name, f"has {found} values, but {first} has {length}")


def _check_all(values: Mapping[str, object], holds: Callable[[float], bool], wanted: str) -> None:
    for field, value in values.items():
        if isinstance(value, float | int | Real):
            if not (isfinite(value) and holds(float(value))):
                raise ModelError(field, f"must be {wanted}, not {value}")
        elif isinstance(value, Mapping):
            _check_all({f"{field}.{key}": item for key, item in value.items()}, holds, wanted)
        elif isinstance(value, Iterable) and not isinstance(value, str):
            _check_all({f"{field}[{i}]": item for i, item in enumerate(value)}, holds, wanted)
        elif value is not None:
            raise ModelError(field, f"must be a number, not {value!r}")
