"""One array of a file, whichever container holds it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sleepviewer.recording.arrays.keys import key_of

Box = tuple[slice, ...]


@dataclass(frozen=True, eq=False)
class Stored:
    name: str  # a path such as `signals/eeg/C3`; an attribute lies under its owner
    shape: tuple[int, ...]
    dtype: np.dtype
    load: Callable[[], np.ndarray]
    read: Callable[[Box], np.ndarray] | None = None  # where pieces can be read without the rest
    column_major: bool = False

    @classmethod
    def of(cls, name: str, values: np.ndarray) -> "Stored":
        return cls(name, values.shape, values.dtype, lambda: values)

    @cached_property
    def values(self) -> np.ndarray:
        return self.load()

    @property
    def key(self) -> str:
        return key_of(self.name)

    @property
    def group(self) -> str:
        return self.name.rpartition("/")[0]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def n_bytes(self) -> int:
        return self.size * self.dtype.itemsize

    @property
    def is_numeric(self) -> bool:
        return self.dtype.kind in "fiu"

    @property
    def is_text(self) -> bool:
        return self.dtype.kind in "US"

    def piece(self, box: Box) -> np.ndarray:
        return self.read(box) if self.read else self.values[box]

    def texts(self) -> tuple[str, ...]:
        found = self.values.ravel().tolist()
        return tuple((t.decode(errors="replace") if isinstance(t, bytes) else str(t)).strip() for t in found)
