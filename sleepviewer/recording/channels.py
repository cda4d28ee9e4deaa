"""Make channels out of what a file says about its signals."""

import re
from collections.abc import Sequence

from sleepviewer.recording.channel_types import channel_types
from sleepviewer.recording.model import Channel
from sleepviewer.recording.units import microvolts_per

_UNPRINTABLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f\xa0]")


def describe_channels(labels: Sequence[str], units: Sequence[str], rates: Sequence[float]) -> list[Channel]:
    """Channels with a type, a scale and a label that tells each from the others."""
    labels = [_UNPRINTABLE.sub(" ", x).strip() for x in labels]
    columns = zip(_distinct(labels), channel_types(labels, units, rates), units, rates, strict=True)
    return [Channel(label, kind, unit, rate, microvolts_per(unit)) for label, kind, unit, rate in columns]


def _distinct(labels: Sequence[str]) -> list[str]:
    """The second `EEG` becomes `EEG (2)`, unless the file has a channel of that name too."""
    distinct: list[str] = []
    for number, label in enumerate(labels, 1):
        name = stem = label or f"Channel {number}"
        copy = 1
        while name in distinct or (name != label and name in labels):
            copy += 1
            name = f"{stem} ({copy})"
        distinct.append(name)
    return distinct
