"""The special methods that Python's syntax and built-in functions call."""

OPERATORS = {
    "+": "__add__",
    "-": "__sub__",
    "*": "__mul__",
    "/": "__truediv__",
    "//": "__floordiv__",
    "%": "__mod__",
    "**": "__pow__",
    "@": "__matmul__",
    "&": "__and__",
    "|": "__or__",
    "^": "__xor__",
    "<<": "__lshift__",
    ">>": "__rshift__",
    "==": "__eq__",
    "!=": "__ne__",
    "<": "__lt__",
    "<=": "__le__",
    ">": "__gt__",
    ">=": "__ge__",
    "in": "__contains__",
    "not in": "__contains__",
}
BUILT_IN_FUNCTIONS = {
    **{name: f"__{name}__" for name in ("len", "str", "repr", "hash", "bool", "int", "next")},
    **dict.fromkeys(("iter", "list", "tuple", "set", "sorted", "enumerate"), "__iter__"),
}
