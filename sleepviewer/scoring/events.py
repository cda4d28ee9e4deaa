"""Things that happen at a time of the night, whatever the epoch."""

import re
from collections.abc import Iterable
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


def lights_in(annotations: Iterable[Event]) -> tuple[float | None, float | None]:
    """The first lights off and the last lights on after it, where a recording marks them."""
    words = [(re.sub(r"[^a-z]", "", event.label.lower()), event.onset_s) for event in annotations]
    off = min((s for word, s in words if re.match("lights?(off|out)|lichtaus", word)), default=None)
    ons = (s for word, s in words if re.match("lights?on|lichtan", word) and s > (off or 0))
    return off, max(ons, default=None)


def is_stage(event: Event) -> bool:
    """Whether an annotation is part of a hypnogram."""
    return bool(
        re.fullmatch(r"(sleep[ _-]?)?stage\b.*|sleep[ _-]?stage.*|w|wake|n[1-4]|r|rem", event.label.lower())
    )
