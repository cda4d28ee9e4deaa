"""Read pieces of a large file that may go away at any moment.

Not a memory map: a mapped file that shrinks, or whose network share drops, kills the process with
SIGBUS, and every page touched counts as resident memory. The file is opened afresh for each read, so
threads share no position, Windows lets others move it, and a share that comes back works again.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from sleepviewer.errors import SleepviewerError

BLOCK_BYTES = 4 * 2**20
LONG_ROW_BYTES = 2**15  # from here on, seeking past the other channels beats reading them
PROBE_BYTES = 128


@dataclass(frozen=True)
class Lane:
    """Where one channel lies in a file of equal rows: `per_row` items, `column` bytes into each row."""

    base: int
    row_bytes: int
    column: int
    per_row: int
    item_bytes: int


class SourceFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.location = path.absolute()
        self._page = (0, b"")  # the last block read, replaced whole so that threads need no lock
        with self._open() as file:
            status = os.fstat(file.fileno())
            self.size = status.st_size
            self._stamp = (status.st_size, status.st_mtime_ns)
            self._probes = self._probe(file)

    def read(self, offset: int, count: int) -> bytes:
        with self._open_unchanged() as file:
            return self._read_exactly(file, offset, count)

    def check_unchanged(self) -> None:
        """For readers that open the file themselves."""
        self.read(0, 0)

    def read_items(self, lane: Lane, first: int, stop: int) -> np.ndarray:
        """The bytes of a lane's items `first` to `stop`, end to end."""
        rows = range(first // lane.per_row, -(-stop // lane.per_row))
        if len(rows) * lane.row_bytes <= BLOCK_BYTES:
            block = self._read_page(lane.base + rows.start * lane.row_bytes, len(rows) * lane.row_bytes)
            items = _columns(block, lane).reshape(-1)
        elif lane.row_bytes < LONG_ROW_BYTES:
            items = self._read_in_blocks(lane, rows).reshape(-1)
        else:
            return self._read_row_by_row(lane, rows, first, stop)
        skipped = rows.start * lane.per_row
        return items[(first - skipped) * lane.item_bytes : (stop - skipped) * lane.item_bytes]

    def _read_page(self, offset: int, count: int) -> memoryview:
        """A page's channels are asked for one after another, and all lie in the same block."""
        start, block = self._page
        if not start <= offset <= start + len(block) - count:
            start, block = self._page = offset, self.read(offset, count)
        return memoryview(block)[offset - start : offset - start + count]

    def _read_in_blocks(self, lane: Lane, rows: range) -> np.ndarray:
        items = np.empty((len(rows), lane.per_row * lane.item_bytes), np.uint8)
        step = BLOCK_BYTES // lane.row_bytes
        with self._open_unchanged() as file:
            for done in range(0, len(rows), step):
                part = items[done : done + step]
                offset = lane.base + rows[done] * lane.row_bytes
                part[:] = _columns(self._read_exactly(file, offset, len(part) * lane.row_bytes), lane)
        return items

    def _read_row_by_row(self, lane: Lane, rows: range, first: int, stop: int) -> np.ndarray:
        items = bytearray()
        with self._open_unchanged() as file:
            for row in rows:
                begin = max(first - row * lane.per_row, 0)
                end = min(stop - row * lane.per_row, lane.per_row)
                offset = lane.base + row * lane.row_bytes + lane.column + begin * lane.item_bytes
                items += self._read_exactly(file, offset, (end - begin) * lane.item_bytes)
        return np.frombuffer(items, np.uint8)

    @contextmanager
    def _open(self) -> Iterator[BinaryIO]:
        try:
            with self.location.open("rb") as file:
                yield file
        except OSError as error:
            raise SleepviewerError(
                f"{self.path} cannot be read: {error.strerror or error}. "
                "Check that it is still there, that its drive is connected and that you may read it."
            ) from error

    @contextmanager
    def _open_unchanged(self) -> Iterator[BinaryIO]:
        """A file that has only grown or been touched is still the same night; another file is not."""
        with self._open() as file:
            status = os.fstat(file.fileno())
            if (status.st_size, status.st_mtime_ns) != self._stamp and self._probe(file) != self._probes:
                raise self._changed()
            yield file

    def _probe(self, file: BinaryIO) -> list[bytes]:
        probes = []
        for eighth in range(1, 9):
            file.seek(max(self.size * eighth // 8 - PROBE_BYTES, 0))
            probes.append(file.read(PROBE_BYTES))
        return probes

    def _read_exactly(self, file: BinaryIO, offset: int, count: int) -> bytes:
        file.seek(offset)
        content = file.read(count)
        if len(content) < count:
            raise self._changed()
        return content

    def _changed(self) -> SleepviewerError:
        return SleepviewerError(f"{self.path} was cut short or replaced while it was open. Open it again.")


def _columns(block: bytes | memoryview, lane: Lane) -> np.ndarray:
    rows = np.frombuffer(block, np.uint8).reshape(-1, lane.row_bytes)
    return rows[:, lane.column : lane.column + lane.per_row * lane.item_bytes]
