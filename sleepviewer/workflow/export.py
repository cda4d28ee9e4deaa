"""What to say about a hypnogram before it leaves."""

from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import Stage


def unfinished(hypnogram: Hypnogram) -> str:
    """A sentence on the epochs that no person has scored; empty if there are none."""
    unscored = int((hypnogram.stages == Stage.UNSCORED).sum())
    unreviewed = int((~hypnogram.reviewed).sum()) - unscored
    parts = [
        f"{count} {'is' if count == 1 else 'are'} {state}"
        for count, state in ((unreviewed, "predicted but unreviewed"), (unscored, "unscored"))
        if count
    ]
    return f"Of {len(hypnogram.stages)} epochs, {' and '.join(parts)}." if parts else ""
