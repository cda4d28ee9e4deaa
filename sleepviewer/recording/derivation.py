"""A channel as recorded, or against a reference."""

from dataclasses import dataclass

import numpy as np

from sleepviewer.recording.model import Channel, Recording


@dataclass(frozen=True)
class Derivation:
    label: str
    reference: str | None = None

    @property
    def name(self) -> str:
        return f"{self.label}-{self.reference}" if self.reference else self.label

    def channels(self, recording: Recording) -> list[Channel]:
        return [recording.channel(label) for label in (self.label, self.reference) if label]

    def rate(self, recording: Recording) -> float:
        return recording.channel(self.label).rate

    def in_microvolts(self, recording: Recording) -> bool:
        return all(channel.microvolts_per_unit for channel in self.channels(recording))

    def read(self, recording: Recording, start_s: float = 0.0, stop_s: float | None = None) -> np.ndarray:
        """Samples in µV where `in_microvolts`, else in the file's unit, at the first channel's rate."""
        scaled = self.in_microvolts(recording)
        signal, *references = (
            recording.read(channel.label, start_s, stop_s)
            * np.float32(channel.microvolts_per_unit if scaled else 1)
            for channel in self.channels(recording)
        )
        for reference in references:
            if len(reference) != len(signal):
                positions = np.linspace(0, len(reference), len(signal), endpoint=False)
                reference = np.interp(positions, np.arange(len(reference)), reference)
            signal -= reference
        return signal
