"""The one list of hypnogram formats."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from sleepviewer import atomic
from sleepviewer.errors import SleepviewerError
from sleepviewer.formats import edf_annotations, own_csv
from sleepviewer.scoring.hypnogram import Hypnogram


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    suffix: str
    write: Callable[[Hypnogram], bytes]


FORMATS = (
    Format("csv", "Table", ".csv", own_csv.write),
    Format("edf", "EDF+ annotations", ".edf", edf_annotations.write),
)


def format_for(path: Path, name: str | None = None) -> Format:
    """The format called `name`, or else the one that the extension stands for."""
    for candidate in FORMATS:
        if candidate.name == name.lower() if name else candidate.suffix == path.suffix.lower():
            return candidate
    names = ", ".join(f"{candidate.name} ({candidate.suffix})" for candidate in FORMATS)
    raise SleepviewerError(
        f"{path}: “{name or path.suffix}” is no format that can be written. "
        f"Choose one by its extension or with --format: {names}."
    )


def read_hypnogram(path: str | Path) -> Hypnogram:
    path = Path(path)
    return edf_annotations.read(path) if path.suffix.lower() == ".edf" else own_csv.read(path)


def write_hypnogram(hypnogram: Hypnogram, path: str | Path, format: str | None = None) -> None:
    """Write atomically, and never over a recording."""
    path = Path(path)
    chosen = format_for(path, format)
    refuse_recording(path)
    atomic.write_bytes(path, chosen.write(hypnogram))


def refuse_recording(path: Path) -> None:
    from sleepviewer.recording.errors import RateNeeded
    from sleepviewer.recording.opening import open_recording

    try:
        open_recording(path)
    except RateNeeded:
        pass
    except SleepviewerError:
        return
    raise SleepviewerError(f"{path} is a recording, and is never overwritten. Choose another name.")
