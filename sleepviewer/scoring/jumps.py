"""Find the next epoch of a kind."""

import numpy as np

from sleepviewer.scoring.prediction import likeliest_stages
from sleepviewer.scoring.review import Review
from sleepviewer.scoring.stages import Flag, Stage


def transitions(review: Review) -> list[int]:
    """The first epoch of each run of a stage."""
    return (np.flatnonzero(np.diff(review.stages)) + 1).tolist()


def unscored(review: Review) -> list[int]:
    return np.flatnonzero(review.stages == Stage.UNSCORED).tolist()


def unreviewed(review: Review) -> list[int]:
    return np.flatnonzero(~review.reviewed).tolist()


def flagged(review: Review) -> list[int]:
    """With a flag or a note."""
    return sorted(review.flagged(Flag.ARTEFACT) | review.flagged(Flag.UNSURE) | review.notes.keys())


def disagreeing(review: Review, other: np.ndarray | None = None) -> list[int]:
    """Where both have a stage and they differ. Without `other`, the model's stages are meant."""
    other = likeliest_stages(review.shown_estimate) if other is None else other
    stages, other = review.stages[: len(other)], other[: review.n_epochs]
    return np.flatnonzero((stages != other) & (stages >= 0) & (other >= 0)).tolist()


def nearest(epochs: list[int], here: int, direction: int) -> int | None:
    """The first of the sorted `epochs` after (+1) or before (−1) `here`, going round the night's end."""
    ordered = [epoch for epoch in epochs[::direction] if epoch != here]
    return next((epoch for epoch in ordered if (epoch - here) * direction > 0), next(iter(ordered), None))
