"""BrainVision, EEGLAB and FIF: what is checked before MNE reads them, and their true units.

MNE parses all three as plain data (an INI text, a MATLAB file, tagged numbers), and unpickles nothing.
"""

import re
import struct
from pathlib import Path

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording import limits
from sleepviewer.recording.arrays.hdf5_files import is_matlab_hdf5
from sleepviewer.recording.arrays.matlab_files import list_matlab
from sleepviewer.recording.edf.header import decode
from sleepviewer.recording.mne_raw import raw_recording, reporting_failure
from sleepviewer.recording.model import Recording
from sleepviewer.recording.source import SourceFile

_MAX_HEADER_BYTES = 2**22
_FIF_VOLT = 107
_FIF_TAG = struct.Struct(">iiii")  # kind, type, size, and where the next one is


def is_brainvision(head: bytes) -> bool:
    return re.match(rb"(\xef\xbb\xbf)?Brain ?Vision[^\n]*Header File", head) is not None


def is_fif(head: bytes) -> bool:
    return head.startswith(struct.pack(">iii", 100, 31, 20))  # the tag of the file's id


def read_brainvision(path: Path) -> Recording:
    source = SourceFile(path)
    header = decode(source.read(0, min(source.size, _MAX_HEADER_BYTES))).partition("[Comment]")[0]
    for count in re.findall(r"(?im)^\s*NumberOfChannels\s*[=:]\s*\+?([\d_]{1,30})", header):
        limits.check_channel_count(path, int("0" + count.replace("_", "")))
    for kind, name in re.findall(r"(?im)^\s*(Data|Marker)File\s*[=:][ \t]*(.*?)\s*$", header):
        _check_companion(path, name, needed=kind.lower() == "data")
    with reporting_failure(path, "BrainVision"):
        from mne.io import read_raw_brainvision

        raw = read_raw_brainvision(source.location, verbose="error")
        # MNE scales only the spellings of a unit that it knows, so its scaling is undone.
        section = header.partition("[Channel Infos]")[2].partition("\n[")[0]
        lines = {int(n): line.split(",") for n, line in re.findall(r"(?im)^Ch(\d+)\s*=(.*)$", section)}
        units = ["".join(lines.get(n + 1, [])[3:4]).strip() or "µV" for n in range(len(raw.ch_names))]
        return raw_recording(path, raw, units, [1 / channel["range"] for channel in raw.info["chs"]])


def read_eeglab(path: Path) -> Recording:
    _check_eeglab(SourceFile(path))
    with reporting_failure(path, "EEGLAB"):
        from mne.io import read_raw_eeglab

        raw = read_raw_eeglab(path.absolute(), verbose="error")
        count = len(raw.ch_names)
        return raw_recording(path, raw, ["µV"] * count, [1e6] * count)  # EEGLAB's convention


def read_fif(path: Path) -> Recording:
    with reporting_failure(path, "FIF"):
        _check_fif_tags(path)
        from mne.io import read_raw_fif

        raw = read_raw_fif(path.absolute(), allow_maxshield="yes", verbose="error")
        volts = [channel["unit"] == _FIF_VOLT for channel in raw.info["chs"]]
        return raw_recording(path, raw, ["µV" if v else "" for v in volts], [1e6 if v else 1 for v in volts])


def _check_companion(path: Path, name: str, needed: bool) -> None:
    """A header may name only files beside it: a path could lead anywhere, even onto the network."""
    if re.search(r"[/\\:]", name.removeprefix("./")):
        raise SleepviewerError(
            f"{path.name} points to “{name}”, outside its own folder. "
            "Put that file beside it, and name it there without a folder."
        )
    if needed and not (path.parent / name).is_file():
        raise SleepviewerError(
            f"{path.name} keeps its samples in “{name}”, which is not beside it. "
            "Copy that file into the same folder, under that name."
        )


def _check_eeglab(source: SourceFile) -> None:
    path = source.path
    if is_matlab_hdf5(source.read(0, 16)):
        raise SleepviewerError(
            f"{path.name} is an EEGLAB set in MATLAB's format 7.3, which cannot be read. "
            "In EEGLAB, save it in an earlier format, or export it as EDF."
        )
    fields = {array.name.removeprefix("EEG/"): array for array in list_matlab(source)}
    numbers = {name: f.values.item() for name, f in fields.items() if f.is_numeric and f.size == 1}
    limits.check_channel_count(path, numbers.get("nbchan", 1))
    if numbers.get("trials", 1) > 1:
        raise SleepviewerError(f"{path.name} is cut into trials. Open the continuous set that it came from.")
    present = fields["data"].size if "data" in fields else 0
    if present and fields["data"].is_text:
        name, renamed = fields["data"].texts()[0], path.with_suffix(".fdt")
        _check_companion(path, name, needed=not renamed.is_file())
        present = (path.parent / name if (path.parent / name).is_file() else renamed).stat().st_size // 4
    if not numbers.get("nbchan", 1) * numbers.get("pnts", 1) <= present:
        raise SleepviewerError(
            f"{path.name} promises more samples than there are. Copy it again, with any .fdt file beside it."
        )


def _check_fif_tags(path: Path) -> None:
    """MNE would follow tags round in a circle, and allocate any size that they claim."""
    size, position = path.stat().st_size, 0
    with path.open("rb") as file:
        while position + _FIF_TAG.size <= size:
            file.seek(position)
            _, _, length, following = _FIF_TAG.unpack(file.read(_FIF_TAG.size))
            end = position + _FIF_TAG.size + length
            if length < 0 or end > size or 0 < following <= position:
                raise ValueError("it is cut short, or a tag is damaged")
            if following < 0:
                return
            position = following or end
