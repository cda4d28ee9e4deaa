"""`sleepviewer info`: what a recording holds."""

import json
from datetime import timedelta
from typing import TYPE_CHECKING

from sleepviewer.cli.options import AsJson, Dataset, Layout, Names, Night, Rates, Units

if TYPE_CHECKING:
    from sleepviewer.recording.model import Recording

MAX_GAPS_LISTED = 10


def info(
    night: Night,
    as_json: AsJson = False,
    rate: Rates = None,
    unit: Units = None,
    names: Names = None,
    layout: Layout = None,
    dataset: Dataset = None,
) -> None:
    """Describe a recording: its channels, length, gaps and faults."""
    from sleepviewer.recording.arrays.answers import Answers
    from sleepviewer.recording.opening import inspect_recording

    recording = inspect_recording(night, Answers.typed(rate, unit, names, layout, dataset))
    if as_json:
        print(json.dumps(_as_object(recording)))
    else:
        print("\n".join(_as_lines(recording)))


def _as_object(recording: "Recording") -> dict[str, object]:
    return {
        "channels": [
            {"label": c.label, "type": c.type.value, "unit": c.unit, "rate": c.rate}
            for c in recording.channels
        ],
        "duration_s": recording.duration_s,
        "gaps": recording.gaps,
        "start": recording.start.isoformat() if recording.start else None,
        "synthetic": recording.synthetic,
        "warnings": recording.warnings,
    }


def _as_lines(recording: "Recording") -> list[str]:
    lines = [
        recording.path.name + (" (synthetic: generated, not recorded)" if recording.synthetic else ""),
        f"Start     {_start(recording)}",
        f"Recorded  {_elapsed(recording.duration_s)}",
        f"Epochs    {recording.n_epochs:,}",
    ]
    lines += [f"Gap       {_elapsed(a)} to {_elapsed(b)}" for a, b in recording.gaps[:MAX_GAPS_LISTED]]
    if len(recording.gaps) > MAX_GAPS_LISTED:
        lines.append(f"          and {len(recording.gaps) - MAX_GAPS_LISTED:,} more; --json lists them all")
    if recording.channels:
        width = max(len("Channel"), *(len(channel.label) for channel in recording.channels))
        lines += ["", f"{'Channel':{width}}  {'Type':13}  {'Unit':8}  Rate (Hz)"]
        lines += [f"{c.label:{width}}  {c.type:13}  {c.unit:8}  {c.rate:9g}" for c in recording.channels]
    if recording.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in recording.warnings)]
    return lines


def _start(recording: "Recording") -> str:
    if recording.start:
        return f"{recording.start:%Y-%m-%d %H:%M:%S}"
    return "unknown" if recording.start_time is None else f"{recording.start_time:%H:%M:%S}, date unknown"


def _elapsed(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
