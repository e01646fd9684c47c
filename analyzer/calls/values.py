"""What a reference may stand for. Scopes are numbered through the whole tree."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple


class Kind(IntEnum):
    UNKNOWN = 0
    EXTERNAL = 1
    MODULE = 2
    FUNCTION = 3
    METHOD = 4  # a function with its first parameter bound
    WRAPPED = 5  # a function as its decorator receives it
    CLASS = 6
    SUBCLASS = 7  # the class, or any of its subclasses
    OBJECT = 8
    INSTANCE = 9  # of the class, or of any of its subclasses
    SUPER = 10
    SEQUENCE = 11
    MAPPING = 12


class Value(NamedTuple):
    """`scope` defines the function or class.

    A module has the scope of its importer and the `name` that it was imported by; an external value
    has a `name` if it is a built-in. A collection has an `item`.
    """

    kind: Kind
    scope: int = -1
    name: str = ""
    item: "Value | None" = None


Values = tuple[Value, ...]

UNKNOWN = Value(Kind.UNKNOWN)
EXTERNAL = Value(Kind.EXTERNAL)
FUNCTIONS = (Kind.FUNCTION, Kind.METHOD, Kind.WRAPPED)
CLASSES = (Kind.CLASS, Kind.SUBCLASS)
OBJECTS = (Kind.OBJECT, Kind.INSTANCE)
COLLECTIONS = (Kind.SEQUENCE, Kind.MAPPING)

MOST_VALUES = 64
"""What can be more things than this tells nothing, and counts as unknown."""


def distinct(values: Iterable[Value]) -> Values:
    """In a fixed order, as a set's would differ between runs."""
    found = tuple(dict.fromkeys(values))
    return found if len(found) <= MOST_VALUES else (UNKNOWN,)
