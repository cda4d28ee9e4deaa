"""Cross-validate one recipe of the cookbook, and each post-processor on top of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np

from sleepviewer.progress import Progress, part_of
from sleepviewer.scoring.agreement import agreement, defined
from sleepviewer.scoring.prediction import Prediction
from sleepviewer.scoring.stages import STAGES, Stage
from sleepviewer.staging.classifiers import Classifier
from sleepviewer.staging.ensemble import Ensemble
from sleepviewer.staging.model import Votes
from sleepviewer.staging.post_processors import POST_PROCESSORS
from sleepviewer.staging.recipe_inputs import Inputs, Reading
from sleepviewer.staging.stager import doubting
from sleepviewer.training.comparison.importance import Confusions, importance, shuffled_confusions
from sleepviewer.training.fitting.calibration import fit_post_processor
from sleepviewer.training.fitting.examples import Example, Examples
from sleepviewer.training.fitting.plan import Plan
from sleepviewer.training.fitting.reading import examples_of, read_nights
from sleepviewer.training.fitting.training import fit_model
from sleepviewer.training.scored_nights import ScoredNight
from sleepviewer.training.validation import FOLDS, Tested

BLOCK = 40  # labelled epochs, with one subject


@dataclass(frozen=True, eq=False)
class Result:
    tested: Sequence[Tested]
    details: Mapping[str, Any]  # plain values


@dataclass(frozen=True, eq=False)
class _Fold:
    settings: Mapping[str, Any]
    post_processors: Mapping[str, Classifier]
    shuffled: Confusions
    training_s: float
    prediction_s: float  # per night


class _Night:
    """What is predicted for a night. With blocks of time, each fold fills in its own."""

    def __init__(self, example: Example, folds: np.ndarray) -> None:
        self.example, self.folds = example, folds
        self.members: dict[str, np.ndarray] = {}
        self._calibrated = np.empty((len(folds), len(STAGES)), np.float32)

    def only(self, fold: int) -> Example:
        return replace(self.example, stages=np.where(self.folds == fold, self.example.stages, Stage.UNSCORED))

    def take(self, votes: Votes, fold: int) -> None:
        rows = self.folds == fold
        self._calibrated[rows] = votes.probabilities[rows]
        for name, vote in votes.members.items():
            self.members.setdefault(name, np.empty_like(vote))[rows] = vote[rows]

    def post_processed(self, name: str, done: Mapping[int, _Fold]) -> np.ndarray:
        """After all the folds, so that no epoch is smoothed with predictions for training epochs."""
        result = np.empty_like(self._calibrated)
        for fold in np.unique(self.folds).tolist():
            rows = self.folds == fold
            result[rows] = done[fold].post_processors[name].probabilities(self._calibrated)[rows]
        return result


def cross_validate(
    plan: Plan, inputs: Inputs, nights: Sequence[ScoredNight], bundled: Ensemble | None, progress: Progress
) -> Result:
    started = perf_counter()
    readings = read_nights(inputs, nights, part_of(progress, 0, 0.1))
    measuring_s = (perf_counter() - started) / len(nights)
    examples = examples_of(inputs, nights, readings, bundled)
    folds = examples.folds(FOLDS, BLOCK)
    own = [_Night(examples.nights[n], folds[n]) for n in range(len(nights))]
    numbers, done = np.unique(np.concatenate(folds)).tolist(), {}
    for index, number in enumerate(numbers):
        step = part_of(part_of(progress, 0.1, 1), index / len(numbers), (index + 1) / len(numbers))
        training = examples.only([each != number for each in folds])
        done[number] = _run_fold(plan, inputs, training, [n for n in own if number in n.folds], number, step)
    results = {name: [night.post_processed(name, done) for night in own] for name in POST_PROCESSORS}
    tested = [
        Tested(night, _prediction(plan, night, reading, final, predicted.members))
        for night, reading, final, predicted in zip(nights, readings, results[plan.post], own, strict=True)
    ]
    details = {
        "measuring_s": measuring_s,
        "training_s": float(np.mean([fold.training_s for fold in done.values()])),
        "prediction_s": float(np.mean([fold.prediction_s for fold in done.values()])),
        "channels": [source.name for source in inputs.sources],
        "settings": [fold.settings for fold in done.values()],
        "post_processor": plan.post,
        "post_processors": {name: _effect(nights, each) for name, each in results.items()},
        "importance": importance([fold.shuffled for fold in done.values()]),
    }
    return Result(tested, details)


def _run_fold(
    plan: Plan,
    inputs: Inputs,
    training: Examples,
    held_out: Sequence[_Night],
    number: int,
    progress: Progress,
) -> _Fold:
    started = perf_counter()
    model, rehearsed = fit_model(plan, inputs, training, part_of(progress, 0, 0.85))
    trained = perf_counter()
    for night in held_out:
        progress(0.85, "Testing")
        night.take(model.votes(night.example.values, night.example.bundled), number)
    prediction_s = (perf_counter() - trained) / len(held_out)
    shuffled = shuffled_confusions(
        model, [night.only(number) for night in held_out], part_of(progress, 0.9, 1)
    )
    processors = {name: fit_post_processor(name, rehearsed) for name in POST_PROCESSORS}
    return _Fold(dict(model.settings), processors, shuffled, trained - started, prediction_s)


def _prediction(
    plan: Plan,
    night: ScoredNight,
    reading: Reading,
    probabilities: np.ndarray,
    members: Mapping[str, np.ndarray],
) -> Prediction:
    bad = reading.bad_signal | ~reading.usable
    return Prediction(
        doubting(probabilities, bad),
        bad,
        plan.recipe.name,
        members=members,
        features=night.features,
        notices=reading.notices,
    )


def _effect(nights: Sequence[ScoredNight], probabilities: Sequence[np.ndarray]) -> dict[str, float | None]:
    predicted = np.concatenate(probabilities).argmax(axis=1)
    result = agreement(np.concatenate([night.stages for night in nights]), predicted)
    found = predicted[np.concatenate([_lone_wake(night.stages) for night in nights])] == Stage.W
    return {
        "kappa": defined(result.kappa),
        "macro_f1": defined(result.macro_f1),
        "wake_f1": defined(result.f1[Stage.W]),
        "brief_awakenings_found": float(found.mean()) if len(found) else None,
    }


def _lone_wake(stages: np.ndarray) -> np.ndarray:
    asleep = np.pad(stages > Stage.W, 1)
    return (stages == Stage.W) & asleep[:-2] & asleep[2:]
