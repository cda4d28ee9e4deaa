"""NumPy's .npy and .npz files. Nothing is unpickled, and nothing is loaded before its size is known."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording import arrays, limits
from sleepviewer.recording.arrays import ArrayFacts, ArrayHints, Layout, Signal
from sleepviewer.recording.model import Recording
from sleepviewer.recording.source import Lane, SourceFile

# Keys are compared in lower case, without underscores. The earlier name wins.
SIGNAL_KEYS = ("data", "signals", "signal", "x", "eeg", "samples", "psg", "epochs")
RATE_KEYS = (
    "sfreq", "fs", "sf", "sr", "srate", "rate", "samplerate", "samplingrate", "samplingfrequency",
    "samplefrequency", "fsample", "freq", "hz",
)  # fmt: skip
UNIT_KEYS = ("unit", "units", "chunits", "channelunits")
LABEL_KEYS = (
    "chnames", "channelnames", "channels", "chlabels", "channellabels", "chlabel", "channel", "chname",
    "names",
)  # fmt: skip
_MAX_HEADER_BYTES = 2**14
_MAX_FACT_BYTES = 2**20


@dataclass(frozen=True)
class _Stored:
    """An array's header."""

    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype
    offset: int

    @property
    def n_bytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


@dataclass(frozen=True)
class _SignalOnDisk:
    source: SourceFile
    lane: Lane
    dtype: np.dtype
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, samples: slice) -> np.ndarray:
        raw = self.source.read_items(self.lane, samples.start, samples.stop)
        return np.ascontiguousarray(raw).view(self.dtype)


def is_npy(head: bytes) -> bool:
    return head.startswith(npy.MAGIC_PREFIX)


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_npy(path: Path, hints: ArrayHints) -> Recording:
    source = SourceFile(path)
    with _reporting_damage(path):
        stored = _read_header(io.BytesIO(source.read(0, min(source.size, _MAX_HEADER_BYTES))))
    _check_stored(path, stored, source.size)
    facts = ArrayFacts()
    layout = arrays.find_layout(path, stored.shape, arrays.choose_rate(path, hints, facts), 0)
    signals: Sequence[Signal]
    if stored.fortran_order and layout.n_epochs > 1:  # neighbouring samples lie far apart on disk
        limits.check_loaded_size(path, stored.n_bytes)
        values = np.frombuffer(source.read(stored.offset, stored.n_bytes), stored.dtype)
        signals = arrays.split_channels(values.reshape(stored.shape, order="F"), layout)
    else:
        length = layout.n_epochs * layout.n_samples
        signals = [_SignalOnDisk(source, lane, stored.dtype, length) for lane in _lanes(stored, layout)]
    return arrays.array_recording(path, signals, layout, hints, facts)


def read_npz(path: Path, hints: ArrayHints) -> Recording:
    with _reporting_damage(path), zipfile.ZipFile(path) as archive:
        members = {}
        for name in archive.namelist():
            if name.endswith(".npy"):
                with archive.open(name) as file:
                    members[name] = _read_header(file)
        name = _signal_member(path, members)
        _check_stored(path, members[name], archive.getinfo(name).file_size)
        limits.check_loaded_size(path, members[name].n_bytes)
        facts = _read_facts(path, archive, members)
        rate = arrays.choose_rate(path, hints, facts)
        layout = arrays.find_layout(path, members[name].shape, rate, len(facts.labels))
        signals = arrays.split_channels(_load(archive, name), layout)
    return arrays.array_recording(path, signals, layout, hints, facts)


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # NumPy remarks on old and odd headers
            yield
    except (
        ValueError, TypeError, SyntaxError, EOFError, OSError, RuntimeError,
        tokenize.TokenError, zipfile.BadZipFile, zlib.error,
    ) as error:  # fmt: skip
        raise SleepviewerError(
            f"{path.name} is damaged or is not a NumPy file. Copy or save it again."
        ) from error


def _read_header(file: IO[bytes]) -> _Stored:
    read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    return _Stored(*read(file), file.tell())


def _check_stored(path: Path, stored: _Stored, size: int) -> None:
    arrays.check_array(path, stored.shape, stored.dtype)
    if stored.offset + stored.n_bytes > size:
        raise SleepviewerError(
            f"{path.name} is cut short: it is too small for its shape {stored.shape}. Copy or save it again."
        )


def _lanes(stored: _Stored, layout: Layout) -> list[Lane]:
    size = stored.dtype.itemsize
    if layout.n_epochs == 1 and not stored.fortran_order:  # each channel is one stretch of the file
        starts = range(stored.offset, stored.offset + stored.n_bytes, layout.n_samples * size)
        return [Lane(start, size, 0, 1, size) for start in starts]
    per_row = 1 if stored.fortran_order else layout.n_samples
    width = per_row * size
    return [
        Lane(stored.offset, width * layout.n_channels, width * channel, per_row, size)
        for channel in range(layout.n_channels)
    ]


def _named(members: dict[str, _Stored], keys: tuple[str, ...]) -> list[str]:
    names = {name.removesuffix(".npy").lower().replace("_", ""): name for name in members}
    return [names[key] for key in keys if key in names]


def _signal_member(path: Path, members: dict[str, _Stored]) -> str:
    """Much smaller arrays only describe the signal."""
    if not members:
        raise SleepviewerError(
            f"{path.name} is not a recording. If it is an archive of one, unpack it first."
        )
    sizes = {name: math.prod(stored.shape) for name, stored in members.items()}
    large = {name: members[name] for name, size in sizes.items() if size >= max(sizes.values()) / 100}
    if names := _named(large, SIGNAL_KEYS) or (list(large) if len(large) == 1 else []):
        return names[0]
    listed = ", ".join(name.removesuffix(".npy") for name in list(large)[:8])
    raise SleepviewerError(
        f"{path.name} holds several arrays that could be the signal ({listed}). "
        "Save the channels as one array named “data”."
    )


def _read_facts(path: Path, archive: zipfile.ZipFile, members: dict[str, _Stored]) -> ArrayFacts:
    def values(keys: tuple[str, ...], kinds: str) -> list:
        for name in _named(members, keys):
            stored = members[name]
            if stored.dtype.hasobject:
                raise SleepviewerError(
                    f"{path.name} holds Python objects in “{name.removesuffix('.npy')}”, "
                    "which could run code. Save it as an array of plain text or numbers."
                )
            if stored.dtype.kind in kinds and 0 < stored.n_bytes <= _MAX_FACT_BYTES:
                return _load(archive, name).ravel().tolist()
        return []

    def texts(keys: tuple[str, ...]) -> tuple[str, ...]:
        found = values(keys, "US")
        return tuple(
            (text.decode(errors="replace") if isinstance(text, bytes) else text).strip() for text in found
        )

    rates = set(values(RATE_KEYS, "fiu"))
    if len(rates) > 1:
        raise SleepviewerError(
            f"{path.name} states several rates for one array. Save it with one, or as EDF."
        )
    labels = texts(LABEL_KEYS)
    if not labels and len(set(names_or_stages := texts(("labels",)))) == len(names_or_stages):
        labels = names_or_stages  # stages repeat, and names do not
    return ArrayFacts(float(rates.pop()) if rates else None, texts(UNIT_KEYS), labels)


def _load(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    with archive.open(name) as file:
        return npy.read_array(file, allow_pickle=False)
