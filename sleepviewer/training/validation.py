"""Test a model, or a recipe by cross-validation, against a person's stages."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import Progress, part_of, silent
from sleepviewer.scoring.agreement import Agreement, agreement, calibration_error, defined
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.prediction import Prediction, likeliest_stages
from sleepviewer.scoring.stages import Source, Stage
from sleepviewer.staging.channels import StagingChannels
from sleepviewer.staging.model_store import StoredModel
from sleepviewer.staging.night import measured
from sleepviewer.staging.recipe_model import RecipeModel
from sleepviewer.staging.stager import doubting, run_model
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
    stored: StoredModel, nights: Sequence[ScoredNight], progress: Progress = silent, one_eeg: bool = False
) -> list[Tested]:
    """With `one_eeg`, the model is shown nothing but the main EEG."""
    if one_eeg and isinstance(stored.model, RecipeModel) and len(stored.model.inputs.sources) > 1:
        raise SleepviewerError(f"{stored.label} needs all its channels. Leave out --one-eeg.")
    tested = []
    for index, night in enumerate(nights):
        step = part_of(progress, index / len(nights), (index + 1) / len(nights))
        tested.append(Tested(night, _predict(stored, with_one_eeg(night) if one_eeg else night, step)))
    return tested


def cross_validate(
    recipe: str, nights: Sequence[ScoredNight], progress: Progress = silent, one_eeg: bool = False
) -> list[Tested]:
    """Each night as predicted by a model that was trained, on all channels, without its subject."""
    train, splits = find_recipe(recipe), by_subject(nights, FOLDS)
    if len(splits) < 2:
        raise SleepviewerError(
            "Cross-validation needs nights of two or more people, and all of these are of "
            f"{nights[0].subject}. Add nights, or test a trained model with --model."
        )
    tested = []
    for index, (training, held_out) in enumerate(splits):
        step = part_of(progress, index / len(splits), (index + 1) / len(splits))
        model = train(training, part_of(step, 0, 0.9))
        stored = StoredModel(model, {"name": recipe, "version": f"fold {index + 1}"})
        tested += evaluate_model(stored, held_out, part_of(step, 0.9, 1), one_eeg)
    return sorted(tested, key=lambda result: result.night.name)


def _predict(stored: StoredModel, night: ScoredNight, progress: Progress) -> Prediction:
    """A recording is staged just as in the window. A table has no signal for YASA."""
    if night.recording:
        return run_model(night.recording, night.channels, stored, progress)
    votes = stored.model.predict(night, progress)
    bad_signal = ~measured(night.features)
    probabilities = doubting(votes.probabilities, bad_signal)
    return Prediction(probabilities, bad_signal, stored.label, members=votes.members, features=night.features)


def with_one_eeg(night: ScoredNight) -> ScoredNight:
    """The night as if nothing but its main EEG had been recorded."""
    bands = night.features["band_log_power"].copy()
    bands[:, 1:] = np.nan
    channels = night.channels and StagingChannels(eeg=night.channels.eeg)
    return replace(night, features={**night.features, "band_log_power": bands}, channels=channels)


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
