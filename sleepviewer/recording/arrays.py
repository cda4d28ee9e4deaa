"""A night from bare arrays of samples, whichever container held them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording import limits
from sleepviewer.recording.channels import describe_channels
from sleepviewer.recording.errors import RateNeeded
from sleepviewer.recording.identity import content_digest
from sleepviewer.recording.model import Recording
from sleepviewer.recording.units import microvolts_per
from sleepviewer.scoring.stages import EPOCH_S

PIECE_SAMPLES = 2**19


@dataclass(frozen=True)
class ArrayHints:
    """What the user says of an array. It overrides what the file says."""

    rate: float | None = None
    unit: str | None = None


@dataclass(frozen=True)
class ArrayFacts:
    """What a container says of its array. A single rate or unit holds for every channel."""

    rate: float | None = None
    units: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()


class Signal(Protocol):
    """One channel's samples, in memory or on disk."""

    def __len__(self) -> int: ...

    def __getitem__(self, samples: slice, /) -> np.ndarray: ...


@dataclass(frozen=True)
class Layout:
    n_epochs: int  # 1 where the samples are not cut into epochs
    n_channels: int
    n_samples: int  # per epoch


class ArraySamples:
    def __init__(self, signals: Sequence[Signal]) -> None:
        self._signals = signals

    def read(self, channel: int, first: int, stop: int) -> np.ndarray:
        signal = self._signals[channel]
        values = np.full(max(stop - first, 0), np.nan, np.float32)
        end = min(stop, len(signal))
        for begin in range(max(first, 0), end, PIECE_SAMPLES):
            piece = values[begin - first : min(begin + PIECE_SAMPLES, end) - first]
            with np.errstate(over="ignore", invalid="ignore"):
                piece[:] = signal[begin : begin + len(piece)]
            piece[~np.isfinite(piece)] = np.nan
        return values


def choose_rate(path: Path, hints: ArrayHints, facts: ArrayFacts) -> float:
    rate = facts.rate if hints.rate is None else hints.rate
    if rate is None:
        raise RateNeeded(f"{path.name} does not state its sampling rate. Give it in Hz with --rate.")
    limits.check_rate(path, rate)
    return float(rate)


def check_array(path: Path, shape: tuple[int, ...], dtype: np.dtype) -> None:
    """Refuse what cannot be a night, before anything is loaded or asked."""
    if dtype.kind not in "fiu":
        content = "Python objects, which could run code" if dtype.hasobject else f"values of type {dtype}"
        raise SleepviewerError(f"{path.name} holds {content}. Save the samples as an array of real numbers.")
    if not 1 <= len(shape) <= 3 or min(shape) <= 0:
        raise SleepviewerError(
            f"{path.name} holds an array of shape {shape}, which is empty or not a night. "
            "Save one channel, channels × samples, or epochs × channels × samples."
        )


def find_layout(path: Path, shape: tuple[int, ...], rate: float, n_labels: int) -> Layout:
    """Which axis is which. Rows of exactly 30 s are epochs, unless the file names a channel for each."""
    if len(shape) == 3:
        layout = Layout(*shape)
    elif len(shape) == 1 or shape[1] == 1:
        layout = Layout(1, 1, shape[0])
    elif shape[1] == round(EPOCH_S * rate) and n_labels != shape[0]:
        layout = Layout(shape[0], 1, shape[1])
    else:
        layout = Layout(1, *shape)
    if layout.n_channels > min(layout.n_samples, limits.MAX_CHANNELS):
        raise SleepviewerError(
            f"{path.name} has shape {shape}, which at {rate:g} Hz reads as {layout.n_channels:,} channels of "
            f"{layout.n_samples:,} samples; the limit is {limits.MAX_CHANNELS} channels. "
            "Check the rate, and save the array with the samples on its last axis."
        )
    limits.check_span(path, layout.n_epochs * layout.n_samples / rate)
    return layout


def split_channels(array: np.ndarray, layout: Layout) -> list[np.ndarray]:
    epochs = array.reshape(layout.n_epochs, layout.n_channels, layout.n_samples)
    return [epochs[:, channel].reshape(-1) for channel in range(layout.n_channels)]


def array_recording(
    path: Path, signals: Sequence[Signal], layout: Layout, hints: ArrayHints, facts: ArrayFacts
) -> Recording:
    rate = choose_rate(path, hints, facts)
    count = len(signals)
    labels = facts.labels or (["EEG"] if count == 1 else [f"EEG {number + 1}" for number in range(count)])
    units = _units(path, hints, facts, count)
    for name, values in (("channel names", labels), ("units", units)):
        if len(values) != count:
            raise SleepviewerError(
                f"{path.name} has {len(values)} {name} for {count} channels. "
                "Save it with one for each channel, and the samples on the last axis."
            )
    samples = ArraySamples(signals)
    lengths = [len(signal) for signal in signals]
    return Recording(
        path=path,
        channels=tuple(describe_channels(labels, units, [rate] * count)),
        span_s=lengths[0] / rate,
        samples=samples,
        identity=content_digest([rate], lengths, samples.read),
        warnings=tuple(_notices(layout, rate, facts)),
    )


def _units(path: Path, hints: ArrayHints, facts: ArrayFacts, count: int) -> tuple[str, ...]:
    if hints.unit and not microvolts_per(hints.unit):
        raise SleepviewerError(f"“{hints.unit}” cannot be the unit of {path.name}. Give --unit uV, mV or V.")
    units = (hints.unit,) if hints.unit else facts.units or ("",)
    return units * count if len(units) == 1 else units


def _notices(layout: Layout, rate: float, facts: ArrayFacts) -> list[str]:
    notices = []
    if not facts.labels:
        notices.append("The file does not name its channels, so they are taken to be EEG.")
    if facts.rate and facts.rate != rate:
        notices.append(f"The file states {facts.rate:g} Hz, but is read at {rate:g} Hz as asked.")
    if layout.n_epochs > 1 and layout.n_samples == round(EPOCH_S * rate):
        notices.append(f"The array is read as {layout.n_epochs:,} consecutive epochs of {EPOCH_S} s.")
    elif layout.n_epochs > 1:
        notices.append(
            f"At {rate:g} Hz the array's epochs last {layout.n_samples / rate:g} s, not {EPOCH_S}. "
            "They are joined end to end; check the rate."
        )
    return notices
