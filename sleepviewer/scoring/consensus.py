"""The majority of several scorings of the same epochs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import STAGES, Source, Stage

FEWEST_SCORINGS = 3


@dataclass(frozen=True, eq=False)
class Consensus:
    hypnogram: Hypnogram
    tied: np.ndarray  # the epochs in which two stages had the most votes


def consensus(scorings: Sequence[Hypnogram]) -> Consensus:
    """Each epoch takes the stage with the most votes. The scorings are of one length and start.

    A prediction votes only where no person does, or one model would outvote the scorer who corrected it.
    A tie goes to the scoring that agrees best with the others over the night, then to the earlier one.
    """
    reviewed = np.array([scoring.reviewed for scoring in scorings])
    by_a_person = reviewed.sum(axis=0) > 0
    votes = np.where(reviewed | ~by_a_person, [scoring.stages for scoring in scorings], Stage.UNSCORED)
    support = np.array([((votes == own) & (own >= 0)).sum(axis=0) for own in votes])
    ranked = np.argsort(-_agreement_with_others(votes, support), kind="stable")
    winner = ranked[support[ranked].argmax(axis=0)]
    stages = votes[winner, np.arange(votes.shape[1])].astype(np.int8)
    counts = np.sort([(votes == stage).sum(axis=0) for stage in STAGES], axis=0)
    sources = tuple(
        None if stage == Stage.UNSCORED else Source.IMPORTED if person else Source.PREDICTED
        for stage, person in zip(stages, by_a_person, strict=True)
    )
    hypnogram = Hypnogram(
        stages,
        scorings[0].start,
        scorings[0].start_time,
        sources=sources,
        scorer=f"consensus of {len(scorings)}",
    )
    return Consensus(hypnogram, (counts[-1] == counts[-2]) & (counts[-1] > 0))


def _agreement_with_others(votes: np.ndarray, support: np.ndarray) -> np.ndarray:
    """For each scoring, the share of the others' votes that went its way."""
    voted = votes >= 0
    others = (voted * (voted.sum(axis=0) - 1)).sum(axis=1)
    return (support - voted).sum(axis=1) / np.maximum(others, 1)
