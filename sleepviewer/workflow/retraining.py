"""Train a lab's model, test it against the one in use, and keep it as a new version."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import Progress, part_of, silent
from sleepviewer.staging.channels import FULL_RATE
from sleepviewer.staging.lab_models import load_in_use, save_version
from sleepviewer.staging.model import Model
from sleepviewer.staging.model_store import StoredModel, check_replaceable, load_model, save_model
from sleepviewer.staging.model_versions import BUNDLED, check_name, lab_models
from sleepviewer.staging.stager import run_model
from sleepviewer.training.adaptation import Adapter
from sleepviewer.training.fitting.options import RecipeOptions
from sleepviewer.training.held_out import comparisons, unseen_people
from sleepviewer.training.partly_scored import identity_of
from sleepviewer.training.recipes import find_recipe
from sleepviewer.training.scored_nights import ScoredNight
from sleepviewer.workflow.training_source import Source

ADAPTED = "adapted"
FOLDS, FOLDS_OF_SLOW_RECIPES = 5, 3
_WORK_ON_CACHED_FEATURES = ("ensemble", "adapted")


@dataclass(frozen=True)
class Plan:
    name: str
    source: Source = field(default_factory=Source)
    recipe: str = ADAPTED
    options: RecipeOptions = field(default_factory=RecipeOptions)
    base: str | None = None  # the ensemble that is adapted; by default the bundled one
    output: Path | None = None  # a folder, instead of a version among the lab's models

    def check(self) -> None:
        """Refuse at once what would fail only after the training."""
        if self.output:
            check_replaceable(self.output)
            if self.output.resolve().is_relative_to(lab_models().resolve()):
                raise SleepviewerError(
                    f"{self.output} is among the lab's models. Leave out -o to add a version."
                )
        if not (self.output and self.name == BUNDLED):
            check_name(self.name)
        if self.base and self.recipe != ADAPTED:
            raise SleepviewerError(f"The recipe “{self.recipe}” starts from nothing. Leave out --base.")
        find_recipe(self.recipe, self.options)


@dataclass(frozen=True)
class Retrained:
    id: str  # of the version, or the folder that was asked for
    training: dict[str, Any]
    notices: list[str]


def retrain(plan: Plan, progress: Progress = silent) -> Retrained:
    """The model in use stays as it is, and nothing is written before the very end."""
    plan.check()
    olds, notices = _models_to_beat(plan)
    train = Adapter(olds[-1].model) if plan.recipe == ADAPTED else find_recipe(plan.recipe, plan.options)
    recordings = plan.recipe != ADAPTED or any(old.model.kind not in _WORK_ON_CACHED_FEATURES for old in olds)
    nights, left_out = plan.source.load(part_of(progress, 0, 0.1), recordings)
    builds_on_base = plan.recipe == ADAPTED or plan.options.join
    people = unseen_people(nights, olds[-1]) if olds else set()
    if olds and (builds_on_base or len(people) > 1):
        nights = _with_yasa(nights, olds[-1], part_of(progress, 0.1, 0.25))
    model = train(nights, part_of(progress, 0.25, 0.5))
    folds = FOLDS if plan.recipe == ADAPTED else FOLDS_OF_SLOW_RECIPES
    results, untested = comparisons(train, nights, people, olds, folds, part_of(progress, 0.5, 1))
    training = {**_record(plan, nights, model, olds[-1] if builds_on_base else None), "comparisons": results}
    progress(1, "Saving the model")
    if plan.output:
        save_model(model, plan.output, plan.name, training)
    where = str(plan.output or save_version(model, plan.name, training).id)
    return Retrained(where, training, [*notices, *left_out, *untested])


def _models_to_beat(plan: Plan) -> tuple[list[StoredModel], list[str]]:
    """The model in use, and last the base. None when the bundled model itself is rebuilt."""
    if plan.name == BUNDLED and plan.recipe == BUNDLED:
        return [], []
    base = load_model(plan.base)
    in_use, notice = load_in_use()
    same = in_use.manifest["version"] == base.manifest["version"]
    return [base] if same or plan.base else [in_use, base], [notice] if notice else []


def _with_yasa(nights: Sequence[ScoredNight], base: StoredModel, progress: Progress) -> list[ScoredNight]:
    """In use the ensemble hears YASA, so it must when it is built on or measured too."""
    complete = []
    for index, night in enumerate(nights):
        if base.model.uses_yasa and night.recording and "yasa" not in night.features:
            step = part_of(progress, index / len(nights), (index + 1) / len(nights))
            night = replace(night, features=run_model(night.recording, night.channels, base, step).features)
        complete.append(night)
    return complete


def _record(
    plan: Plan, nights: Sequence[ScoredNight], model: Model, base: StoredModel | None
) -> dict[str, Any]:
    subjects = {night.subject for night in nights}
    inherited = base.manifest["training"].get("subjects", ()) if base else ()
    rates = [
        n.channels.eeg.rate(n.recording) for n in nights if n.recording and n.channels and n.channels.eeg
    ]
    return {
        "recipe": plan.recipe,
        "base": base and base.label,
        "description": getattr(model, "description", ""),
        "made_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "nights": len(nights),
        "people": len(subjects),
        "epochs": sum(int(np.sum(night.stages >= 0)) for night in nights),
        "lowest_rate": float(min(rates, default=FULL_RATE)),
        "scorers": list(plan.source.scorers),
        "subjects": sorted({*subjects, *inherited}),
        "recordings": sorted(filter(None, map(identity_of, nights))),
    }
