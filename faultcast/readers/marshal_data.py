"""Plain values in Python's marshal format.

`marshal.loads` trusts its input: one damaged length makes it allocate gigabytes, and other damage
can crash the interpreter. This reads only what a profile holds, and checks as it goes.
"""

import struct
from typing import Any

_REMEMBERED = 0x80
_DEEPEST = 8
_INTEGER, _FLOAT, _DIGIT = struct.Struct("<i"), struct.Struct("<d"), struct.Struct("<H")
_DIGIT_BITS = 15
_MOST_DIGITS = 8
_END = object()
_SHORT_LENGTH, _TEXT, _SEQUENCE = b"zZ)", b"zZaAut", b")(["


class DamagedDataError(Exception):
    """The bytes are not the plain values that were expected."""

    def __init__(self, offset: int) -> None:
        super().__init__(offset)
        self.offset = offset


def load_values(content: bytes) -> Any:
    """Dictionaries, tuples, text and numbers, which must take up all of the bytes."""
    reader = _Reader(content)
    try:
        value = reader.value(0)
    except (IndexError, struct.error, TypeError, ValueError):
        raise DamagedDataError(min(reader.offset, len(content))) from None
    if reader.offset != len(content):
        raise DamagedDataError(reader.offset)
    return value


class _Reader:
    def __init__(self, content: bytes) -> None:
        self.content = content
        self.offset = 0
        self.remembered: list[Any] = []
        self.sizes: list[int] = []
        self.expanded = 0  # bytes that references have stood for

    def value(self, depth: int) -> Any:
        start, code = self.offset + self.expanded, self.content[self.offset]
        self.offset += 1
        if code == ord("r"):
            return self._recalled(self._unpack(_INTEGER))
        if not code & _REMEMBERED:
            return self._plain(code, depth)
        slot = len(self.remembered)
        self.remembered.append(_END)
        self.sizes.append(0)
        self.remembered[slot] = self._plain(code & ~_REMEMBERED, depth)
        self.sizes[slot] = self.offset + self.expanded - start
        return self.remembered[slot]

    def _recalled(self, slot: int) -> Any:
        self.expanded += self.sizes[slot]
        # References to references could stand for more than any machine can hash.
        if slot < 0 or self.remembered[slot] is _END or self.expanded > 1000 * len(self.content):
            raise ValueError
        return self.remembered[slot]

    def _plain(self, code: int, depth: int) -> Any:
        if code == ord("i"):
            return self._unpack(_INTEGER)
        if code == ord("g"):
            return self._unpack(_FLOAT)
        if code in _SEQUENCE and depth < _DEEPEST:
            return tuple([self.value(depth + 1) for _ in range(self._length(code))])
        if code in _TEXT:
            length = self._length(code)
            self.offset += length
            return self.content[self.offset - length : self.offset].decode(errors="surrogatepass")
        if code == ord("{") and depth < _DEEPEST:
            table = {}
            while (key := self.value(depth + 1)) is not _END:
                table[key] = self.value(depth + 1)
            return table
        if code == ord("l") and 0 <= (digits := self._unpack(_INTEGER)) <= _MOST_DIGITS:
            return sum(self._unpack(_DIGIT) << _DIGIT_BITS * place for place in range(digits))
        if code == ord("0"):
            return _END
        raise ValueError

    def _length(self, code: int) -> int:
        if code in _SHORT_LENGTH:
            length: int = self.content[self.offset]
            self.offset += 1
        else:
            length = self._unpack(_INTEGER)
        if not 0 <= length <= len(self.content) - self.offset:
            raise ValueError
        return length

    def _unpack(self, layout: struct.Struct) -> Any:
        [value] = layout.unpack_from(self.content, self.offset)
        self.offset += layout.size
        return value
