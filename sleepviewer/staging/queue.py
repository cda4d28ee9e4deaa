"""Which epochs are most worth a look."""

import numpy as np

from sleepviewer.scoring.stages import Stage

DOUBTFUL_BELOW = 0.6  # confidence


def review_order(probabilities: np.ndarray, answers: np.ndarray) -> np.ndarray:
    """The predicted epochs that have no answer yet, least confident first."""
    confidence = probabilities.max(axis=1)
    waiting = np.flatnonzero((answers == Stage.UNSCORED) & np.isfinite(confidence))
    return waiting[np.argsort(confidence[waiting], kind="stable")]


def errors_left(probabilities: np.ndarray, answers: np.ndarray) -> float:
    """How many of the unanswered epochs are expected to be wrong."""
    return float(np.nansum(1 - probabilities[answers == Stage.UNSCORED].max(axis=1)))
