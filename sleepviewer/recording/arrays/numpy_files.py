"""NumPy's .npy and .npz files. Nothing is unpickled, and nothing is loaded before its size is known."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording import limits
from sleepviewer.recording.arrays.stored import Box, Stored
from sleepviewer.recording.source import BLOCK_BYTES, LONG_ROW_BYTES, SourceFile

_MAX_HEADER_BYTES = 2**14


def is_npy(head: bytes) -> bool:
    return head.startswith(npy.MAGIC_PREFIX)


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def list_npy(source: SourceFile) -> list[Stored]:
    head = io.BytesIO(source.read(0, min(source.size, _MAX_HEADER_BYTES)))
    with _reporting_damage(source.path):
        shape, column_major, dtype = _read_header(source.path, "data", head, source.size)
    offset = head.tell()

    def read(box: Box) -> np.ndarray:
        if column_major:
            return _read_box(source, offset, shape[::-1], dtype, box[::-1]).T
        return _read_box(source, offset, shape, dtype, box)

    def load() -> np.ndarray:
        n_bytes = math.prod(shape) * dtype.itemsize
        limits.check_loaded_size(source.path, n_bytes)
        values = np.frombuffer(source.read(offset, n_bytes), dtype)
        return values.reshape(shape, order="F" if column_major else "C")

    return [Stored("data", shape, dtype, load, read, column_major)]


def list_npz(source: SourceFile) -> list[Stored]:
    path, arrays = source.path, []
    with _reporting_damage(path), zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        limits.check_array_count(path, len(members))
        for member in members:
            name = member.filename.removesuffix(".npy")
            with archive.open(member) as file:
                shape, _, dtype = _read_header(path, name, file, member.file_size)
            arrays.append(Stored(name, shape, dtype, partial(_load_member, path, member.filename)))
    if not arrays:
        raise SleepviewerError(
            f"{path.name} is not a recording. If it is an archive of one, unpack it first."
        )
    limits.check_loaded_size(path, sum(array.n_bytes for array in arrays))
    return arrays


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # NumPy remarks on old and odd headers
            yield
    except (
        ValueError, TypeError, SyntaxError, EOFError, OSError, RuntimeError, KeyError,
        tokenize.TokenError, zipfile.BadZipFile, zlib.error,
    ) as error:  # fmt: skip
        raise SleepviewerError(
            f"{path.name} is damaged or is not a NumPy file. Copy or save it again."
        ) from error


def _read_header(path: Path, name: str, file: IO[bytes], size: int) -> tuple[tuple[int, ...], bool, np.dtype]:
    read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, column_major, dtype = read(file)
    if min(shape, default=0) < 0:
        raise ValueError("a negative length")
    if not dtype.hasobject and file.tell() + math.prod(shape) * dtype.itemsize > size:
        raise SleepviewerError(
            f"{path.name} is cut short: it is too small for the shape {shape} of “{name}”. "
            "Copy or save it again."
        )
    return shape, column_major, dtype


def _load_member(path: Path, name: str) -> np.ndarray:
    with _reporting_damage(path), zipfile.ZipFile(path) as archive, archive.open(name) as file:
        return npy.read_array(file, allow_pickle=False)


def _read_box(
    source: SourceFile, offset: int, shape: tuple[int, ...], dtype: np.dtype, box: Box
) -> np.ndarray:
    """Part of a row-major array: short rows are read in blocks, and long ones are sought into."""
    rows = range(shape[0])[box[0]]
    row_bytes = math.prod(shape[1:]) * dtype.itemsize
    if row_bytes >= LONG_ROW_BYTES:
        return np.stack([_read_box(source, offset + r * row_bytes, shape[1:], dtype, box[1:]) for r in rows])
    step, blocks = BLOCK_BYTES // row_bytes, []
    for row in rows[::step]:
        content = source.read(offset + row * row_bytes, min(step, rows.stop - row) * row_bytes)
        blocks.append(np.frombuffer(content, dtype).reshape(-1, *shape[1:])[:, *box[1:]].copy())
    return np.concatenate(blocks)
