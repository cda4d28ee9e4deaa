"""A line of a review's history."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

from sleepviewer.scoring.edits import Change


def now() -> datetime:
    """In UTC, so that stored times sort across the night when the clocks change."""
    return datetime.now(UTC)


@dataclass(frozen=True)
class Logged:
    who: str
    action: str
    change: Change
    at: datetime = field(default_factory=now)
