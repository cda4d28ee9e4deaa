"""Open a night, whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.arrays import ArrayHints
from sleepviewer.recording.edf.header import is_edf
from sleepviewer.recording.edf.reader import read_edf
from sleepviewer.recording.errors import HypnogramOnly
from sleepviewer.recording.model import Recording
from sleepviewer.recording.numpy_files import is_npy, is_zip, read_npy, read_npz
from sleepviewer.recording.source import SourceFile
from sleepviewer.recording.units import with_checked_scales

HEAD_BYTES = 256


@dataclass(frozen=True)
class Reader:
    name: str
    suffixes: tuple[str, ...]  # for file dialogs and folders; a file is recognised by its first bytes
    recognises: Callable[[bytes], bool]
    read: Callable[[Path, ArrayHints], Recording]


READERS = (
    Reader("EDF, EDF+ or BDF", (".edf", ".bdf", ".rec"), is_edf, lambda path, _: read_edf(path)),
    Reader("NumPy .npy", (".npy",), is_npy, read_npy),
    Reader("NumPy .npz", (".npz",), is_zip, read_npz),
)
SUFFIXES = tuple(suffix for reader in READERS for suffix in reader.suffixes)


def open_recording(path: str | Path, *, rate: float | None = None, unit: str | None = None) -> Recording:
    """Open a night without loading its samples.

    `rate` (Hz) and `unit` are for arrays; EDF and BDF state their own. Raises `SleepviewerError`, in
    particular `RateNeeded` and `HypnogramOnly`.
    """
    recording = _read(Path(path), ArrayHints(rate, unit))
    if emptiness := _why_empty(recording):
        raise emptiness
    return recording


def inspect_recording(path: str | Path, *, rate: float | None = None, unit: str | None = None) -> Recording:
    """Like `open_recording`, but a file with no signals or no samples gets a warning, not a refusal."""
    recording = _read(Path(path), ArrayHints(rate, unit))
    if emptiness := _why_empty(recording):
        return replace(recording, warnings=(str(emptiness), *recording.warnings))
    return recording


def _read(path: Path, hints: ArrayHints) -> Recording:
    head = _head(path)
    for reader in READERS:
        if reader.recognises(head):
            return with_checked_scales(reader.read(path, hints))
    cause = "its header is damaged" if path.suffix.lower() in SUFFIXES else "it is in another format"
    raise SleepviewerError(
        f"{path.name} is not a recording, or {cause}. "
        f"These formats open: {'; '.join(reader.name for reader in READERS)}."
    )


def _head(path: Path) -> bytes:
    try:
        if not path.exists():
            raise SleepviewerError(f"{path} does not exist. Check its name, and that its drive is connected.")
        if not path.is_file():
            kind = "a folder" if path.is_dir() else "not an ordinary file"
            raise SleepviewerError(f"{path} is {kind}. Choose a recording, such as an EDF file.")
    except OSError as error:
        raise SleepviewerError(f"{path} cannot be reached: {error.strerror}. Check its folder.") from error
    source = SourceFile(path)
    if not source.size:
        raise SleepviewerError(f"{path.name} is empty (0 bytes). Copy or export the recording again.")
    return source.read(0, min(HEAD_BYTES, source.size))


def _why_empty(recording: Recording) -> SleepviewerError | None:
    name = recording.path.name
    if not recording.channels:
        return HypnogramOnly(
            f"{name} holds annotations and no signals: it is a hypnogram, not a recording. "
            "Open the recording that it belongs to."
        )
    if not recording.span_s:
        return SleepviewerError(
            f"{name} is empty: it has a header but no samples. Copy or export the recording again."
        )
    return None
