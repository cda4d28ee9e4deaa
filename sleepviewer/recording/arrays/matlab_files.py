"""MATLAB's .mat files from version 5 to 7. Version 7.3 is HDF5.

SciPy's reader allocates whatever a header claims, and crashes on some damage. This one believes
only the bytes that are there, and passes over objects and function handles.
"""

import math
import struct
import zlib
from collections.abc import Iterator

import numpy as np

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording import limits
from sleepviewer.recording.arrays.stored import Stored
from sleepviewer.recording.source import SourceFile

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_ELEMENT_TYPES = {
    1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8",
    16: "u1", 17: "u2", 18: "u4",
}  # fmt: skip
_CELL, _STRUCT, _CHAR, _NUMBERS = 1, 2, 4, range(6, 16)
_SPARSE, _OBJECTS = 5, (3, 16, 17)
_PART_COUNTS = dict.fromkeys((_CHAR, *_NUMBERS), 4) | {_SPARSE: 6}
_COMPLEX = 0x800

Element = tuple[int, memoryview]
Value = np.ndarray | list["Value"] | dict[str, "Value"] | None


def is_matlab(head: bytes) -> bool:
    return head[124:128] in (b"\x00\x01IM", b"\x01\x00MI")


def list_matlab(source: SourceFile) -> list[Stored]:
    limits.check_loaded_size(source.path, source.size)
    content = memoryview(source.read(0, source.size))
    parser = _Parser(source, "<" if content[126:128] == b"IM" else ">")
    try:
        variables = dict(parser.variables(content[_HEADER_BYTES:]))
        variables.pop("", None)  # the workspace of MATLAB's objects
        return list(flattened("", variables))
    except (
        ValueError,
        LookupError,
        TypeError,
        OverflowError,
        RecursionError,
        struct.error,
        zlib.error,
    ) as error:
        raise SleepviewerError(
            f"{source.path.name} is damaged or cut short. Copy or save it again."
        ) from error


def flattened(name: str, value: Value) -> Iterator[Stored]:
    """Structures and cells as paths. A cell of texts or of single numbers is one array."""
    if isinstance(value, np.ndarray):
        yield Stored.of(name, value)
    elif isinstance(value, dict):
        for field, item in value.items():
            yield from flattened(f"{name}/{field}".lstrip("/"), item)
    elif value and len(value) == 1:
        yield from flattened(name, value[0])
    elif value:
        singles = [item.item() for item in value if isinstance(item, np.ndarray) and item.size == 1]
        if len(singles) == len(value):
            yield Stored.of(name, np.array(singles))
        elif len(value) <= limits.MAX_CHANNELS:
            for number, item in enumerate(value, 1):
                yield from flattened(f"{name}/{number}", item)


def text_rows(codes: np.ndarray) -> np.ndarray:
    """A matrix of character codes as one text for each row."""
    rows = codes.reshape(len(codes), -1).tolist() if codes.size else [[]]
    return np.array(["".join(map(chr, row)) for row in rows])


class _Parser:
    def __init__(self, source: SourceFile, order: str) -> None:
        self._path = source.path
        self._order = order

    def variables(self, content: memoryview) -> Iterator[tuple[str, Value]]:
        unpacked = 0
        for kind, body in self._elements(content):
            if kind == _COMPRESSED:
                tag = zlib.decompressobj().decompress(body[:4096], 8)
                size = 8 + struct.unpack(self._order + "II", tag)[1]
                unpacked += size
                limits.check_loaded_size(self._path, unpacked)
                [(kind, body)] = self._elements(memoryview(zlib.decompressobj().decompress(body, size)))
            if kind != _MATRIX:
                raise ValueError("not a variable")
            yield self._matrix(body)

    def _elements(self, content: memoryview) -> Iterator[Element]:
        position = 0
        while position + 8 <= len(content):
            kind, size = struct.unpack_from(self._order + "II", content, position)
            if kind >> 16:  # up to four bytes, packed into the tag
                yield kind & 0xFFFF, content[position + 4 : position + 4 + min(kind >> 16, 4)]
                position += 8
                continue
            if not kind or position + 8 + size > len(content):
                raise ValueError("an element runs past its container")
            yield kind, content[position + 8 : position + 8 + size]
            position += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _numbers(self, element: Element) -> np.ndarray:
        return np.frombuffer(element[1], self._order + _ELEMENT_TYPES[element[0]])

    def _matrix(self, body: memoryview) -> tuple[str, Value]:
        parts = list(self._elements(body))
        if not parts:
            return "", None
        flags = int(self._numbers(parts[0])[0])
        kind = flags & 0xFF
        self._check(kind, bool(flags & _COMPLEX), parts)
        if kind not in (_CELL, _STRUCT, _CHAR, *_NUMBERS) or flags & _COMPLEX:
            return "", None
        shape, name = tuple(self._numbers(parts[1]).tolist()), bytes(parts[2][1]).decode("latin-1")
        if kind == _CELL:
            return name, self._items(parts[3:], math.prod(shape))
        if kind == _STRUCT:
            return name, self._structure(parts[3:], math.prod(shape))
        if kind == _CHAR and parts[3][0] == _UTF8:
            values = np.array([ord(letter) for letter in bytes(parts[3][1]).decode(errors="replace")])
        else:
            values = self._numbers(parts[3])
        values = values.reshape(shape, order="F")
        return name, text_rows(values) if kind == _CHAR else values

    def _check(self, kind: int, is_complex: bool, parts: list[Element]) -> None:
        """Also for what is passed over: SciPy reads EEGLAB sets after us, and crashes on such damage."""
        if kind in _PART_COUNTS:
            whole = len(parts) == _PART_COUNTS[kind] + is_complex and _MATRIX not in dict(parts)
        else:
            whole = kind in (_CELL, _STRUCT, *_OBJECTS) and not is_complex
        if not whole or len(parts[0][1]) != 8 or not dict(parts).keys() <= {_MATRIX, *_ELEMENT_TYPES}:
            raise ValueError("a variable's parts do not match its class")
        for part, body in parts if kind in _OBJECTS else ():
            if part == _MATRIX:
                self._matrix(body)

    def _items(self, parts: list[Element], count: int) -> list[Value]:
        if len(parts) != count or any(kind != _MATRIX for kind, _ in parts):
            raise ValueError("a cell or structure does not match its shape")
        return [self._matrix(body)[1] for _, body in parts]

    def _structure(self, parts: list[Element], count: int) -> Value:
        """Each field, with its value in every element."""
        width, names = int(self._numbers(parts[0])[0]), bytes(parts[1][1])
        starts = range(0, len(names), max(width, 1))
        fields = [names[start : start + width].partition(b"\0")[0].decode("latin-1") for start in starts]
        items = self._items(parts[2:], count * len(fields))
        return {field: items[number :: len(fields)] for number, field in enumerate(fields)}
