"""Where the nights to learn from come from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sleepviewer.errors import SleepviewerError
from sleepviewer.library.store import Library
from sleepviewer.progress import Progress, part_of
from sleepviewer.training.partly_scored import identity_of
from sleepviewer.training.scored_nights import ReadingOptions, ScoredNight, load_scored_nights
from sleepviewer.workflow.reviewed_nights import load_reviewed, reviewed_nights, select


@dataclass(frozen=True)
class Source:
    """Scored nights in files and folders; without any, the library's reviews."""

    paths: Sequence[Path] = ()
    reading: ReadingOptions | None = None
    scorers: Sequence[str] = ()  # none means all
    nights: Sequence[str] = ()  # likewise
    library: Path | None = None

    def load(self, progress: Progress, with_recordings: bool) -> tuple[list[ScoredNight], list[str]]:
        """The nights, and a notice for each that was left out."""
        if self.paths:
            nights = load_scored_nights(self.paths, self.reading, progress)
            return self._without_stray_demos(self._with_marked_people(nights))
        with Library(self.library) as library:
            reviewed = reviewed_nights(library, part_of(progress, 0, 0.1))
            chosen = select(reviewed, self.scorers, self.nights)
            nights, notices = load_reviewed(
                library, chosen, self.scorers, part_of(progress, 0.1, 1), with_recordings
            )
        if not nights:
            raise SleepviewerError(" ".join(["No night is left to learn from.", *notices]))
        return nights, notices

    def _with_marked_people(self, nights: list[ScoredNight]) -> list[ScoredNight]:
        if not any(night.recording for night in nights):
            return nights
        with Library(self.library) as library:
            records = [library.nights.get(identity_of(night) or "") for night in nights]
        return [
            replace(night, subject=record.subject) if record and record.subject else night
            for night, record in zip(nights, records, strict=True)
        ]

    def _without_stray_demos(self, nights: list[ScoredNight]) -> tuple[list[ScoredNight], list[str]]:
        named = {path.resolve() for path in self.paths}
        synthetic = {
            night: night.recording.path for night in nights if night.recording and night.recording.synthetic
        }
        strays = [night for night, path in synthetic.items() if path.resolve() not in named]
        if len(synthetic) == len(nights):
            return nights, [
                "All of these nights are synthetic, so the model knows nothing new of real sleep."
            ]
        notices = [f"{night.name} was left out. It is synthetic." for night in strays]
        return [night for night in nights if night not in strays], notices
