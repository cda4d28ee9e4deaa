"""Where the data records lie in time: in one run, or in several with gaps between."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

from sleepviewer.recording.edf.annotations import record_onset
from sleepviewer.recording.edf.header import Header, damaged
from sleepviewer.recording.source import SourceFile

TOLERANCE_S = 0.01  # time stamps are rounded, and a clock jitters


@dataclass(frozen=True)
class Run:
    """Records that follow each other without a break."""

    start_s: float
    records: range


def find_runs(source: SourceFile, header: Header, zero_s: float) -> tuple[list[Run], list[str]]:
    """The runs, in seconds from `zero_s`, and any warnings."""
    whole = [Run(0.0, range(header.n_records))]
    if header.n_records < 2 or not header.signals:
        return whole, []
    onset = cache(partial(record_onset, source, header))
    last = header.n_records - 1
    if not header.discontinuous:
        end_s = onset(last)
        if end_s is None or abs(end_s - zero_s - last * header.record_s) < 1:
            return whole, []
        return whole, [
            "The file is marked as continuous, but its time stamps disagree. Clock times may be off."
        ]
    if onset(0) is None:
        raise damaged(source, "it is marked as having gaps, but does not say when its records start")

    starts, doubtful = [(0, 0.0)], False
    for record in _possible_breaks(onset, 0, last, header.record_s):
        expected_s = starts[-1][1] + (record - starts[-1][0]) * header.record_s
        stamp_s = onset(record)
        if stamp_s is None or stamp_s - zero_s < expected_s - TOLERANCE_S:
            doubtful = True
        elif stamp_s - zero_s > expected_s + TOLERANCE_S:
            starts.append((record, round(stamp_s - zero_s, 9)))
    stops = [record for record, _ in starts[1:]] + [header.n_records]
    runs = [Run(start_s, range(first, stop)) for (first, start_s), stop in zip(starts, stops, strict=True)]
    warning = (
        "Some records have no time stamp, or overlap. Each follows the one before, so clock times may be off."
    )
    return runs, [warning] if doubtful else []


def _possible_breaks(
    onset: Callable[[int], float | None], first: int, last: int, record_s: float
) -> Iterator[int]:
    """Bisect, so that a long night with few gaps takes few reads."""
    begin_s, end_s = onset(first), onset(last)
    if begin_s is not None and end_s is not None and abs(end_s - begin_s - (last - first) * record_s) < 1e-3:
        return
    if last - first == 1:
        yield last
    else:
        middle = (first + last) // 2
        yield from _possible_breaks(onset, first, middle, record_s)
        yield from _possible_breaks(onset, middle, last, record_s)
