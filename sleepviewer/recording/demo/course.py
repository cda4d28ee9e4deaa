"""The course of a generated night: its stages and its arousals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sleepviewer.scoring.stages import EPOCH_S, STAGES, Stage

W, N1, N2, N3, R = STAGES
CYCLE_EPOCHS = 192
AROUSALS_PER_HOUR = (0, 16, 9, 2, 6)  # by stage
TRANSITION_S = 15


@dataclass(frozen=True)
class Course:
    stages: np.ndarray  # per epoch
    arousal: np.ndarray  # per second, from 0 to 1

    def level(self, by_stage: Sequence[float], aroused: float | None = None) -> np.ndarray:
        """A value for each second, that glides from one stage's level to the next."""
        steps = np.repeat(np.asarray(by_stage, float)[self.stages], EPOCH_S)
        level = smoothed(steps, TRANSITION_S)
        return level if aroused is None else level + (aroused - level) * self.arousal


def plan_night(n_epochs: int, rng: np.random.Generator) -> Course:
    stages = _stages(n_epochs, rng)
    by_second = np.repeat(stages, EPOCH_S)
    chances = np.array(AROUSALS_PER_HOUR)[by_second] / 3600
    awakenings = np.flatnonzero((by_second[1:] == W) & (by_second[:-1] != W))
    arousal = np.zeros(len(by_second))
    for onset in (*np.flatnonzero(rng.random(len(by_second)) < chances), *awakenings):
        arousal[onset : onset + rng.integers(4, 11)] = 1
    return Course(stages, smoothed(arousal, 3))


def smoothed(values: np.ndarray, width: int) -> np.ndarray:
    """A moving mean under a bell of odd `width`."""
    bell = np.hanning(width + 2)[1:-1]
    return np.convolve(np.pad(values, width // 2, mode="edge"), bell / bell.sum(), "valid")


def _stages(n_epochs: int, rng: np.random.Generator) -> np.ndarray:
    """Cycles of about 90 minutes, squeezed to fit, so that a short night still has every stage."""
    n_cycles = max(round(n_epochs / CYCLE_EPOCHS), 1)
    runs = [(W, 11.0), (N1, 2.0), (W, 1.0)]
    for cycle in range(n_cycles):
        runs += _cycle(cycle / max(n_cycles - 1, 1) if n_cycles > 1 else 0.3, rng)
    runs += [(N1, 1.5), (W, 6.0)]
    minutes = np.array([length for _, length in runs]) * rng.uniform(0.75, 1.25, len(runs))
    ends = np.round(np.cumsum(minutes) / minutes.sum() * n_epochs).astype(int)
    return np.repeat([stage for stage, _ in runs], np.diff(ends, prepend=0)).astype(np.int8)


def _cycle(lateness: float, rng: np.random.Generator) -> list[tuple[Stage, float]]:
    """Stages with their minutes. Deep sleep fades and REM grows as `lateness` goes from 0 to 1."""
    deep = max(42 * (1 - 1.15 * lateness), 0)
    rem = 9 + 22 * lateness
    runs = [(N1, 3.5), (N2, 14 + 10 * lateness), (N3, 0.7 * deep), (N2, 3), (N3, 0.3 * deep)]
    if rng.random() < 0.7:
        runs += [(W, 1), (N1, 1.5)]
    runs += [(N2, 16 + 10 * lateness), (R, 0.6 * rem)]
    if lateness > 0.4:
        runs += [(W, 0.6), (N1, 1.2)]
    return [*runs, (R, 0.4 * rem), (W, rng.uniform(1, 2 + 4 * lateness))]
