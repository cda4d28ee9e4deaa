"""Things that happen at a time of the night, whatever the epoch."""

from dataclasses import dataclass


@dataclass(frozen=True, order=True)
class Event:
    """An arousal, an artefact, or any annotation. Times are seconds from the recording's start."""

    onset_s: float
    duration_s: float
    label: str

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s
