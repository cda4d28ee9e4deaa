"""Train a recipe's members, and find how they do on the parts of the training set that they did not see."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sleepviewer.progress import Progress, part_of
from sleepviewer.scoring.stages import STAGES, Stage
from sleepviewer.staging.classifiers import Classifier
from sleepviewer.staging.classifiers.combined import Judge, Mean, evidence, filled_in
from sleepviewer.staging.classifiers.plain import Constant
from sleepviewer.training.fitting.examples import Examples
from sleepviewer.training.fitting.recipe import Learner, Recipe, Settings

FOLDS = 3
BLOCK = 10  # labelled epochs, with one subject
MOST_EPOCHS = 60_000  # more would not improve a calibration or a judge

Votes = Mapping[str, np.ndarray]


def fit_members(
    members: Mapping[str, Learner],
    examples: Examples,
    settings: Settings,
    seeds: Sequence[int],
    progress: Progress,
) -> dict[str, Classifier]:
    counts = examples.counts
    if np.count_nonzero(counts) < 2:
        return dict.fromkeys(members, Constant((counts + 1e-3) / np.sum(counts + 1e-3)))
    fitted: dict[str, list[Classifier]] = {name: [] for name in members}
    tasks = [(name, seed) for name in members for seed in seeds]
    for index, (name, seed) in enumerate(tasks):
        step = part_of(progress, index / len(tasks), (index + 1) / len(tasks))
        step(0, f"Training: {name}")
        fitted[name].append(members[name](examples, settings, seed, step))
    return {name: Mean(each) if len(each) > 1 else each[0] for name, each in fitted.items()}


def rehearse(
    recipe: Recipe, examples: Examples, settings: Settings, progress: Progress
) -> tuple[Examples, Judge | None]:
    """The nights with held-out probabilities as their values, and the recipe's judge if it has one."""
    members = part_of(progress, 0, 0.9 if recipe.judge else 1)
    examples, votes = _held_out(recipe.members, _thinned(examples), settings, recipe.seeds[0], members)
    means = [np.mean(list(each.values()), axis=0) for each in votes]
    if recipe.judge is None or np.count_nonzero(examples.counts) < 2:
        return _with_values(examples, means), None
    judging, knows = {"judge": recipe.judge}, examples.counts > 0
    cases = _with_values(examples, [evidence(each, recipe.half_life) for each in votes])
    judge = fit_members(judging, cases, settings, recipe.seeds[:1], part_of(progress, 0.9, 0.93))["judge"]
    cases, verdicts = _held_out(judging, cases, settings, recipe.seeds[0], part_of(progress, 0.93, 1))
    values = [filled_in(each["judge"], knows, mean) for each, mean in zip(verdicts, means, strict=True)]
    return _with_values(cases, values), Judge(judge, knows, recipe.half_life)


def _held_out(
    members: Mapping[str, Learner], examples: Examples, settings: Settings, seed: int, progress: Progress
) -> tuple[Examples, list[Votes]]:
    """Each night's votes, and the nights without the labels whose stage only their own fold had."""
    folds, nights = examples.folds(FOLDS, BLOCK), examples.nights
    votes = [{name: np.zeros((len(n.stages), len(STAGES)), np.float32) for name in members} for n in nights]
    stages = [night.stages.copy() for night in nights]
    used = np.unique(np.concatenate(folds))
    for index, fold in enumerate(used):
        step = part_of(progress, index / len(used), (index + 1) / len(used))
        training = examples.only([own != fold for own in folds])
        fitted = fit_members(members, training, settings, [seed], part_of(step, 0, 0.9))
        unknown = np.flatnonzero(training.counts == 0)
        for n, night in enumerate(nights):
            if (rows := folds[n] == fold).any():
                step(0.9 + 0.1 * n / len(nights), "Calibrating")
                stages[n][rows & np.isin(night.stages, unknown)] = Stage.UNSCORED
                for name, member in fitted.items():
                    votes[n][name][rows] = member.probabilities(night.values)[rows]
    fair = [replace(night, stages=own) for night, own in zip(nights, stages, strict=True)]
    return replace(examples, nights=fair), list(votes)


def _thinned(examples: Examples) -> Examples:
    """Whole nights, picked at random."""
    order = np.random.default_rng(0).permutation(len(examples.nights))
    before = np.cumsum([0, *(np.sum(examples.nights[n].stages >= 0) for n in order[:-1])])
    return replace(examples, nights=[examples.nights[n] for n in np.sort(order[before < MOST_EPOCHS])])


def _with_values(examples: Examples, values: Sequence[np.ndarray]) -> Examples:
    return Examples([replace(night, values=own) for night, own in zip(examples.nights, values, strict=True)])
