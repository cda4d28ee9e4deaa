"""How the bundled ensemble is made.

Each of five seeds leaves out another fifth of the subjects. Its predictions for them are what the
members' weights and the calibration are fitted on, so that this needs no further training.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from sleepviewer.progress import Progress, part_of
from sleepviewer.scoring.stages import STAGES
from sleepviewer.staging.ensemble import NETWORK, TREES, Calibration, Ensemble
from sleepviewer.staging.night import Features, rows_of
from sleepviewer.training.augment import varied
from sleepviewer.training.folds import by_subject
from sleepviewer.training.network_training import train_network
from sleepviewer.training.scored_nights import ScoredNight
from sleepviewer.training.tree_training import train_trees

SEEDS = (42, 43, 44, 45, 46)
# N1 is rarely the likeliest stage, so plain calibration would leave too little of it in a hypnogram.
STAGE_WEIGHTS = np.array([1, 1.3, 1, 1, 1])
_UNCALIBRATED = np.array([0.2, 0.7, 0, 0, 0, 0, 0])
_NAP = 90  # epochs
_PULL = 20  # epochs' worth, towards `_UNCALIBRATED`


def train(nights: Sequence[ScoredNight], progress: Progress) -> Ensemble:
    nights = [_scored_span(night) for night in nights]
    splits = by_subject(nights, len(SEEDS))
    trees, networks, out_of_fold = [], [], []
    for index, seed in enumerate(SEEDS):
        step = part_of(progress, index / len(SEEDS), (index + 1) / len(SEEDS))
        training, held_out = splits[index] if len(splits) == len(SEEDS) else (nights, [])
        trees.append(train_trees(training, seed, part_of(step, 0, 0.25)))
        networks.append(train_network(training, seed, part_of(step, 0.25, 1)))
        pair = Ensemble(trees[-1:], networks[-1:], _calibration(_UNCALIBRATED))
        rng = np.random.default_rng(seed)
        for night in held_out:
            step(1, "Calibrating")
            out_of_fold += [(pair.members(features), stages) for features, stages in _as_met(night, rng)]
    return Ensemble(trees, networks, calibrate(out_of_fold))


def _as_met(night: ScoredNight, rng: np.random.Generator) -> Iterator[tuple[Features, np.ndarray]]:
    """A night as recorded, as on other equipment, and in naps: the members' weights must suit all three."""
    yield night.features, night.stages
    yield varied(night.features, rng), night.stages
    for start in range(0, len(night.stages), _NAP):
        rows = slice(start, start + _NAP)
        yield varied(rows_of(night.features, rows), rng), night.stages[rows]


def calibrate(out_of_fold: Sequence[tuple[dict[str, np.ndarray], np.ndarray]]) -> Calibration:
    """The weights and offsets under which the held-out stages are likeliest."""
    if not out_of_fold:
        return _calibration(_UNCALIBRATED)
    stages = np.concatenate([stages for _, stages in out_of_fold])
    trees, network = (
        np.concatenate([members[name] for members, _ in out_of_fold], dtype=float)[stages >= 0]
        for name in (TREES, NETWORK)
    )
    stages = stages[stages >= 0]

    def loss(values: np.ndarray) -> float:
        logits = _calibration(values).logits(trees, network)
        surprise = np.log(np.exp(logits).sum(axis=1)) - logits[np.arange(len(stages)), stages]
        return (STAGE_WEIGHTS[stages] @ surprise + _PULL * np.sum((values - _UNCALIBRATED) ** 2)) / len(
            stages
        )

    bounds = [(0.0, 2.0)] * 2 + [(-2.0, 2.0)] * len(STAGES)
    return _calibration(minimize(loss, _UNCALIBRATED, bounds=bounds).x.round(4))


def _calibration(values: np.ndarray) -> Calibration:
    trees, network, *offsets = values.tolist()
    return Calibration(trees, network, offsets)


def _scored_span(night: ScoredNight) -> ScoredNight:
    scored = np.flatnonzero(night.stages >= 0)
    rows = slice(scored[0], scored[-1] + 1)
    return replace(night, features=rows_of(night.features, rows), stages=night.stages[rows], recording=None)
