"""Run the whole comparison, and give its figures as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any, cast

import numpy as np

from sleepviewer.progress import Progress, part_of, silent
from sleepviewer.scoring.agreement import Agreement, agreement
from sleepviewer.staging.ensemble import Ensemble
from sleepviewer.staging.model_store import StoredModel, load_model
from sleepviewer.training import validation
from sleepviewer.training.comparison.cross_validation import Result, cross_validate
from sleepviewer.training.fitting.options import RecipeOptions
from sleepviewer.training.fitting.plan import in_cookbook, plan_for
from sleepviewer.training.fitting.reading import choose_inputs
from sleepviewer.training.recipes import find_recipe
from sleepviewer.training.scored_nights import ScoredNight


@dataclass(frozen=True, eq=False)
class Comparison:
    recipes: Mapping[str, Result]
    bundled: Result
    majority: Agreement
    by_subject: bool  # else by blocks of time

    def figures(self) -> dict[str, Any]:
        return {
            "folds": "subject" if self.by_subject else "time",
            "recipes": {name: _figures(result) for name, result in self.recipes.items()},
            "bundled": _figures(self.bundled),
            "majority": self.majority.summary(),
        }


def compare_recipes(
    names: Sequence[str],
    nights: Sequence[ScoredNight],
    options: RecipeOptions,
    progress: Progress = silent,
    one_eeg: bool = False,
) -> Comparison:
    """With `one_eeg`, the cookbook's recipes are also trained on nothing but the main EEG."""
    names = list(dict.fromkeys(names))
    plans = {name: plan_for(name, options) for name in names if in_cookbook(name)}
    shown = [validation.with_one_eeg(night) for night in nights] if one_eeg else nights
    main = shown[0].channels and shown[0].channels.eeg
    channels = [main.name] if one_eeg and main else options.channels
    # All of this is refused before the first recipe takes its minutes.
    inputs = {
        name: choose_inputs(plan.recipe, plan.settings, shown, channels) for name, plan in plans.items()
    }
    stored = load_model()
    bundled = _bundled(stored, shown, part_of(progress, 0, 0.1))
    heard = [replace(n, features=t.prediction.features) for n, t in zip(shown, bundled.tested, strict=True)]
    ensemble, results = cast(Ensemble, stored.model) if options.join else None, {}
    for index, name in enumerate(names):
        step = _named(name, part_of(part_of(progress, 0.1, 1), index / len(names), (index + 1) / len(names)))
        if name in plans:
            results[name] = cross_validate(plans[name], inputs[name], heard, ensemble, step)
        else:
            results[name] = _other(name, nights if one_eeg else heard, step, one_eeg)
    return Comparison(results, bundled, _majority(nights), len({night.subject for night in nights}) > 1)


def check_recipes(names: Sequence[str], options: RecipeOptions) -> None:
    """The options are for those of the cookbook, so one of them must be among the names."""
    for name in names:
        find_recipe(name, options if in_cookbook(name) or not any(map(in_cookbook, names)) else None)


def _bundled(stored: StoredModel, nights: Sequence[ScoredNight], progress: Progress) -> Result:
    """A night that YASA has voted on already is not staged again."""
    started = perf_counter()
    nights = [replace(night, recording=None) if "yasa" in night.features else night for night in nights]
    tested = validation.evaluate_model(stored, nights, _named("bundled ensemble", progress))
    details = {
        "model": stored.label,
        "prediction_s": (perf_counter() - started) / len(nights),
        "seen_in_training": validation.seen_in_training(stored, nights),
    }
    return Result(tested, details)


def _other(name: str, nights: Sequence[ScoredNight], progress: Progress, one_eeg: bool) -> Result:
    """A way to train that has no inputs and post-processors to vary. Its time includes the testing."""
    started, n_folds = perf_counter(), min(len({night.subject for night in nights}), validation.FOLDS)
    tested = validation.cross_validate(name, nights, progress, one_eeg)
    return Result(tested, {"training_s": (perf_counter() - started) / n_folds})


def _majority(nights: Sequence[ScoredNight]) -> Agreement:
    """What comes of always giving the commonest stage."""
    stages = np.concatenate([night.stages for night in nights])
    return agreement(stages, np.full_like(stages, np.bincount(stages[stages >= 0]).argmax()))


def _figures(result: Result) -> dict[str, Any]:
    kappas = [kappa for tested in result.tested if np.isfinite(kappa := tested.agreement.kappa)]
    quartiles = np.quantile(kappas, [0, 0.25, 0.5, 0.75, 1]).tolist() if kappas else [None] * 5
    return {**validation.figures(result.tested), "night_kappa_quartiles": quartiles, **result.details}


def _named(name: str, progress: Progress) -> Progress:
    return lambda share, text: progress(share, f"{name}: {text}")
