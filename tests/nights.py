"""Write small EDF and BDF files for tests, faulty ones included. For a whole PSG, use `write_demo`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass
class Signal:
    """A channel to write. `limits` overrides the text of the physical and digital minimum and maximum."""

    label: str
    values: np.ndarray
    rate: float = 100
    unit: str | bytes = "uV"
    peak: float = 500
    limits: tuple | None = None


def eeg(seconds, rate=100, seed=0, rms=15.0):
    """Noise in µV with about the spectrum and amplitude of EEG."""
    count = round(seconds * rate)
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(count))
    values = np.fft.irfft(spectrum / np.maximum(np.fft.rfftfreq(count, 1 / rate), 1), count)
    return rms * values / values.std()


def sine(seconds, hertz=10, rate=100, amplitude=37.5):
    return amplitude * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate)


def write_night(path, labels=("C4-M1",), seconds=120, rate=100, seed=0, **header):
    """A night of EEG-like noise on every channel. `header` goes to `write_edf`."""
    signals = [Signal(label, eeg(seconds, rate, [seed, n]), rate) for n, label in enumerate(labels)]
    return write_edf(path, signals, **header)


def write_edf(
    path,
    signals,
    *,
    record_s=1,
    onsets=None,
    annotations=(),
    date="15.01.25",
    time="22.30.00",
    patient="X X X X",
    recording="",
    n_records=None,
    kind=None,
    bdf=False,
):
    """Write a file and return its path.

    `onsets` gives each record's start and makes it EDF+D. `annotations` are (onset, duration, text); with no
    signals they make a hypnogram file. `n_records` and `kind` override what the header says.
    """
    width = 3 if bdf else 2
    top = 2 ** (8 * width - 1) - 1
    counts = [round(signal.rate * record_s) for signal in signals]
    records = len(signals[0].values) // counts[0] if signals else 1
    columns, fields = [], []
    for signal, count in zip(signals, counts, strict=True):
        digital = np.round(np.clip(signal.values[: records * count] / signal.peak, -1, 1) * top).astype("<i4")
        columns.append(digital.view(np.uint8).reshape(-1, 4)[:, :width].reshape(records, count * width))
        limits = signal.limits or (f"{-signal.peak:g}", f"{signal.peak:g}", -top, top)
        fields.append((signal.label, "", signal.unit, *limits, "", count, ""))
    family = "BDF" if bdf else "EDF"
    if onsets is not None or annotations:
        kind = kind or family + ("+C" if onsets is None else "+D")
        column = _annotation_column(np.arange(records) * record_s if onsets is None else onsets, annotations)
        columns.append(column)
        fields.append(
            (f"{family} Annotations", "", "", -1, 1, -top - 1, top, "", column.shape[1] // width, "")
        )
    general = (
        b"\xffBIOSEMI" if bdf else 0, patient, recording, date, time, 256 * (len(fields) + 1), kind or "",
        records if n_records is None else n_records, record_s if signals else 0, len(fields),
    )  # fmt: skip
    header = _fields([general], (8, 80, 80, 8, 8, 8, 44, 8, 8, 4))
    header += _fields(fields, (16, 80, 8, 8, 8, 8, 8, 80, 8, 32))
    Path(path).write_bytes(header + np.hstack(columns).tobytes())
    return Path(path)


def _annotation_column(onsets, annotations):
    rows = [f"{onset:+.10g}\x14\x14\0".encode() for onset in onsets]
    rows[0] += "".join(f"{a:+.10g}\x15{d:.10g}\x14{text}\x14\0" for a, d, text in annotations).encode()
    size = (max(map(len, rows)) // 6 + 1) * 6  # whole samples of two bytes or three
    return np.frombuffer(b"".join(row.ljust(size, b"\0") for row in rows), np.uint8).reshape(-1, size)


def _fields(items, widths):
    texts = [[value if isinstance(value, bytes) else str(value).encode() for value in item] for item in items]
    return b"".join(item[n].ljust(width)[:width] for n, width in enumerate(widths) for item in texts)
