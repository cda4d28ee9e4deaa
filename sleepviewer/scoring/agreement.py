"""How well two scorings of the same epochs agree. Epochs that either leaves unscored don't count."""

import math
from dataclasses import dataclass

import numpy as np

from sleepviewer.scoring.stages import STAGES


@dataclass(frozen=True, eq=False)
class Agreement:
    """A figure that is undefined, as with no epoch in common, is NaN."""

    confusion: np.ndarray  # counts; rows are the reference's stages, columns the other's

    @property
    def n_epochs(self) -> int:
        return int(self.confusion.sum())

    @property
    def accuracy(self) -> float:
        return float(np.trace(self.confusion) / self.n_epochs) if self.n_epochs else math.nan

    @property
    def kappa(self) -> float:
        """Cohen's. Undefined if both give one and the same stage throughout."""
        shares = self.confusion / max(self.n_epochs, 1)
        chance = float(shares.sum(axis=0) @ shares.sum(axis=1))
        return (self.accuracy - chance) / (1 - chance) if chance < 1 else math.nan

    @property
    def f1(self) -> np.ndarray:
        """Per stage. Undefined for a stage that neither uses."""
        uses = self.confusion.sum(axis=0) + self.confusion.sum(axis=1)
        return 2 * np.diag(self.confusion) / np.where(uses, uses, np.nan)

    @property
    def macro_f1(self) -> float:
        """The mean over the stages that either uses."""
        return float(np.nanmean(self.f1)) if self.n_epochs else math.nan

    def summary(self) -> dict[str, object]:
        """Plain values for JSON, with None for what is undefined."""
        return {
            "kappa": defined(self.kappa),
            "accuracy": defined(self.accuracy),
            "macro_f1": defined(self.macro_f1),
            "f1": {stage.label: defined(f1) for stage, f1 in zip(STAGES, self.f1, strict=True)},
            "confusion": self.confusion.tolist(),
            "n_epochs": self.n_epochs,
        }


def agreement(reference: np.ndarray, other: np.ndarray) -> Agreement:
    """Both are stage arrays of the same length."""
    both = (reference >= 0) & (other >= 0)
    cells = reference[both].astype(int) * len(STAGES) + other[both]
    return Agreement(np.bincount(cells, minlength=len(STAGES) ** 2).reshape(len(STAGES), -1))


def calibration_error(reference: np.ndarray, probabilities: np.ndarray, bins: int = 15) -> float:
    """The expected gap between the confidence in the likeliest stage and how often that stage is right."""
    both = (reference >= 0) & ~np.isnan(probabilities[:, 0])
    if not both.any():
        return math.nan
    confidence = probabilities[both].max(axis=1)
    right = probabilities[both].argmax(axis=1) == reference[both]
    gaps = np.bincount(np.minimum(confidence * bins, bins - 1).astype(int), right - confidence)
    return float(np.abs(gaps).sum() / both.sum())


def defined(figure: float) -> float | None:
    return None if math.isnan(figure) else float(figure)
