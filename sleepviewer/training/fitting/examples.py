"""What a recipe learns from, and how it is split into folds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sleepviewer.scoring.stages import STAGES, Stage
from sleepviewer.staging.bank.column import Column

FEWEST_BLOCKS = 4  # per fold, so that a short night is cut finer


@dataclass(frozen=True, eq=False)
class Example:
    """One night. Its unscored epochs are context, never labels."""

    values: np.ndarray
    stages: np.ndarray
    subject: str
    bundled: np.ndarray | None = None  # the bundled ensemble's probabilities, for a joined model
    varied: bool = False  # a copy, made to look as if from other equipment


@dataclass(frozen=True, eq=False)
class Examples:
    nights: Sequence[Example]
    columns: Sequence[Column] = ()

    @property
    def counts(self) -> np.ndarray:
        """Of the labels, per stage."""
        stages = np.concatenate([np.zeros(0, int), *(night.stages for night in self.nights)])
        return np.bincount(stages[stages >= 0], minlength=len(STAGES))

    def labelled(self) -> np.ndarray:
        """The night and the epoch of each label, as rows."""
        places = [(n, np.flatnonzero(night.stages >= 0)) for n, night in enumerate(self.nights)]
        return np.concatenate([np.column_stack([np.full_like(epochs, n), epochs]) for n, epochs in places])

    def at(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values and the stages at some rows of `labelled`, night by night."""
        rows = [(self.nights[n], places[places[:, 0] == n, 1]) for n in np.unique(places[:, 0])]
        values, stages = zip(*((night.values[e], night.stages[e]) for night, e in rows), strict=True)
        return np.concatenate(values), np.concatenate(stages)

    def sample(self, most: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
        """The values and the stages of at most so many labelled epochs, and at least one of each stage."""
        places = np.random.default_rng(seed).permutation(self.labelled())
        values, stages = self.at(places[:most])
        for stage in np.setdiff1d(np.flatnonzero(self.counts), stages):
            night = next(night for night in self.nights if stage in night.stages)
            values, stages = (
                np.vstack([values, night.values[night.stages == stage][:1]]),
                np.append(stages, stage),
            )
        return values, stages

    def only(self, kept: Sequence[np.ndarray]) -> "Examples":
        """With the labels of some epochs alone, and without the nights that then have none."""
        nights = [
            replace(night, stages=np.where(mask, night.stages, Stage.UNSCORED).astype(np.int8))
            for night, mask in zip(self.nights, kept, strict=True)
        ]
        return replace(self, nights=[night for night in nights if (night.stages >= 0).any()])

    def folds(self, n_folds: int, block: int) -> list[np.ndarray]:
        """The fold of each epoch: by subject, or with only one, by blocks of so many labelled epochs."""
        subjects = sorted({night.subject for night in self.nights})
        if len(subjects) > 1:
            return [np.full(len(n.stages), subjects.index(n.subject) % n_folds) for n in self.nights]
        return [blocks_of_time(night.stages, n_folds, block) for night in self.nights]


def blocks_of_time(stages: np.ndarray, n_folds: int, block: int) -> np.ndarray:
    """Blocks are dealt out in turn, so that each fold has some of the early and the late night."""
    ranks = (np.cumsum(stages >= 0) - 1).clip(0)
    return ranks // np.clip(ranks[-1] // (n_folds * FEWEST_BLOCKS), 1, block) % n_folds
