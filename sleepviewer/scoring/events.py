"""Things that happen at a time of the night, whatever the epoch."""

import re
from dataclasses import dataclass

AROUSAL = "Arousal"
ARTEFACT = "Artefact"
SLOW_WAVE = "Slow wave"


@dataclass(frozen=True, order=True)
class Event:
    """An arousal, an artefact, or any annotation. Times are seconds from the recording's start."""

    onset_s: float
    duration_s: float
    label: str

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s


def is_stage(event: Event) -> bool:
    """Whether an annotation is part of a hypnogram."""
    return bool(
        re.fullmatch(r"(sleep[ _-]?)?stage\b.*|sleep[ _-]?stage.*|w|wake|n[1-4]|r|rem", event.label.lower())
    )
