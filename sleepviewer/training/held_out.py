"""Train without some people, and let old and new models stage their nights."""

from collections.abc import Sequence
from typing import Any

from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import Progress, part_of, saying
from sleepviewer.staging.model_store import StoredModel
from sleepviewer.training.folds import by_subject
from sleepviewer.training.old_against_new import Trial, compare
from sleepviewer.training.partly_scored import identity_of
from sleepviewer.training.recipes import Trainer
from sleepviewer.training.scored_nights import ScoredNight


def unseen_people(nights: Sequence[ScoredNight], stored: StoredModel) -> set[str]:
    """A recording is known by its content, so renaming it or its person does not make it new."""
    training = stored.manifest["training"]
    recordings = set(training.get("recordings", ()))
    seen = {night.subject for night in nights if identity_of(night) in recordings}
    return {night.subject for night in nights} - seen - set(training.get("subjects", ()))


def comparisons(
    train: Trainer,
    nights: Sequence[ScoredNight],
    people: set[str],
    olds: Sequence[StoredModel],
    n_folds: int,
    progress: Progress,
) -> tuple[list[dict[str, Any]], list[str]]:
    """For each old model the result on those of `people` that it never saw; and what went wrong."""
    unseen = {old: people & unseen_people(nights, old) for old in olds}
    trials: dict[StoredModel, list[Trial]] = {old: [] for old in olds}
    notices = []
    folds = by_subject([night for night in nights if night.subject in people], n_folds)
    for index, (_, held_out) in enumerate(folds):
        text = f"Testing on people kept out of training ({index + 1} of {len(folds)})"
        step = saying(part_of(progress, index / len(folds), (index + 1) / len(folds)), text)
        others = [night for night in nights if night not in held_out]
        if not others:
            continue
        try:
            model = train(others, part_of(step, 0, 0.7))
        except SleepviewerError as error:
            notices.append(f"Some nights could not be used for testing. {error}")
            continue
        for done, night in enumerate(held_out):
            step(0.7 + 0.3 * done / len(held_out), text)
            try:
                new = model.predict(night).probabilities
                for old in (old for old in olds if night.subject in unseen[old]):
                    trials[old].append(Trial(night, old.model.predict(night).probabilities, new))
            except SleepviewerError as error:
                notices.append(f"{night.name} could not be used for every test. {error}")
    everyone = len({night.subject for night in nights})
    results = [
        {"against": old.label, "people_already_seen": everyone - len(unseen[old]), **compare(trials[old])}
        for old in olds
    ]
    return results, list(dict.fromkeys(notices))
