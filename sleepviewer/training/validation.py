"""Test a model, or a recipe by cross-validation, against a person's stages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import Progress, part_of, silent
from sleepviewer.scoring.agreement import Agreement, agreement, calibration_error, defined
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.prediction import Prediction, likeliest_stages
from sleepviewer.scoring.stages import Source, Stage
from sleepviewer.staging.model_store import StoredModel
from sleepviewer.staging.stager import stage
from sleepviewer.training.folds import by_subject
from sleepviewer.training.recipes import find_recipe
from sleepviewer.training.scored_nights import ScoredNight

FOLDS = 5


@dataclass(frozen=True, eq=False)
class Tested:
    night: ScoredNight
    prediction: Prediction

    @property
    def agreement(self) -> Agreement:
        return agreement(self.night.stages, self.prediction.stages)

    def hypnogram(self) -> Hypnogram:
        stages = self.prediction.stages
        return Hypnogram(
            stages,
            sources=tuple(None if code == Stage.UNSCORED else Source.PREDICTED for code in stages),
            probabilities=self.prediction.probabilities,
            bad_signal=self.prediction.bad_signal,
            model=self.prediction.model,
        )


def evaluate_model(
    stored: StoredModel, nights: Sequence[ScoredNight], progress: Progress = silent
) -> list[Tested]:
    """A recording is staged just as in the window. A table has no signal for YASA."""
    tested = []
    for index, night in enumerate(nights):
        step = part_of(progress, index / len(nights), (index + 1) / len(nights))
        if night.recording:
            prediction = stage(night.recording, night.channels, stored, step)
        else:
            votes = stored.model.predict(night, step)
            no_bad_signal = np.zeros(len(night.stages), bool)
            prediction = Prediction(
                votes.probabilities,
                no_bad_signal,
                stored.label,
                members=votes.members,
                features=night.features,
            )
        tested.append(Tested(night, prediction))
    return tested


def cross_validate(recipe: str, nights: Sequence[ScoredNight], progress: Progress = silent) -> list[Tested]:
    """Each night as predicted by a model that was trained without its subject."""
    tested = []
    for stored, held_out, step in fold_models(recipe, nights, progress):
        tested += evaluate_model(stored, held_out, step)
    return sorted(tested, key=lambda result: result.night.name)


def fold_models(
    recipe: str, nights: Sequence[ScoredNight], progress: Progress
) -> Iterator[tuple[StoredModel, list[ScoredNight], Progress]]:
    """Each fold's model, its held-out nights, and the progress left for testing on them."""
    train, splits = find_recipe(recipe), by_subject(nights, FOLDS)
    if len(splits) < 2:
        raise SleepviewerError(
            f"Cross-validation needs nights of two or more people, and all of these are of "
            f"{nights[0].subject}. Add nights, or test a trained model with --model."
        )
    for index, (training, held_out) in enumerate(splits):
        step = part_of(progress, index / len(splits), (index + 1) / len(splits))
        model = train(training, part_of(step, 0, 0.9))
        yield (
            StoredModel(model, {"name": recipe, "version": f"fold {index + 1}"}),
            held_out,
            part_of(step, 0.9, 1),
        )


def seen_in_training(stored: StoredModel, nights: Sequence[ScoredNight]) -> list[str]:
    """The names of the nights whose subject the model has learned from."""
    subjects = set(stored.manifest.get("training", {}).get("subjects", ()))
    return [night.name for night in nights if night.subject in subjects]


def figures(tested: Sequence[Tested]) -> dict[str, object]:
    """Agreement pooled over all epochs, then for each member and each night, as plain values."""
    reference = np.concatenate([result.night.stages for result in tested])
    probabilities = np.concatenate([result.prediction.probabilities for result in tested])
    members = dict.fromkeys(name for result in tested for name in result.prediction.members)
    return {
        **agreement(reference, likeliest_stages(probabilities)).summary(),
        "calibration_error": defined(calibration_error(reference, probabilities)),
        "n_nights": len(tested),
        "n_subjects": len({result.night.subject for result in tested}),
        "members": {name: _brief(_member_agreement(tested, name)) for name in members},
        "nights": {result.night.name: _brief(result.agreement) for result in tested},
    }


def _member_agreement(tested: Sequence[Tested], name: str) -> Agreement:
    confusions = [
        agreement(result.night.stages, likeliest_stages(result.prediction.members[name])).confusion
        for result in tested
        if name in result.prediction.members
    ]
    return Agreement(np.sum(confusions, axis=0))


def _brief(result: Agreement) -> dict[str, object]:
    summary = result.summary()
    return {key: summary[key] for key in ("kappa", "accuracy", "macro_f1", "n_epochs")}
