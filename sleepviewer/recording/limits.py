"""The largest night that opens. All limits are well above real use."""

from pathlib import Path

from sleepviewer.errors import SleepviewerError

MAX_CHANNELS = 512
MAX_ARRAYS = 10_000  # in one file
MAX_DAYS = 7
MAX_RATE_HZ = 100_000
MAX_LOADED_BYTES = 4 * 2**30  # for files that cannot be read in pieces


def check_channel_count(path: Path, count: int) -> None:
    if count > MAX_CHANNELS:
        raise SleepviewerError(
            f"{path.name} has {count:,} channels, and the limit is {MAX_CHANNELS}. "
            "Export only the channels that you need."
        )


def check_array_count(path: Path, count: int) -> None:
    if count > MAX_ARRAYS:
        raise SleepviewerError(
            f"{path.name} holds more than {MAX_ARRAYS:,} arrays, the limit. Save each night in its own file."
        )


def check_span(path: Path, span_s: float) -> None:
    if span_s > MAX_DAYS * 86_400:
        raise SleepviewerError(
            f"{path.name} spans {span_s / 86_400:,.1f} days, and the limit is {MAX_DAYS}. "
            "Check its sampling rate, or export one night at a time."
        )


def check_rate(path: Path, rate: float) -> None:
    if not 0 < rate <= MAX_RATE_HZ:
        raise SleepviewerError(
            f"{path.name} cannot have a sampling rate of {rate:g} Hz: a rate is above 0 and at most "
            f"{MAX_RATE_HZ:,} Hz. Correct the rate, or export the recording again."
        )


def check_loaded_size(path: Path, n_bytes: int) -> None:
    if n_bytes > MAX_LOADED_BYTES:
        raise SleepviewerError(
            f"{path.name} would take {n_bytes / 2**30:,.1f} GB of memory, and the limit is "
            f"{MAX_LOADED_BYTES // 2**30} GB. Save it as EDF, or as a .npy array of channels × samples."
        )
