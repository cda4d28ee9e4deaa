"""Whether a newly trained model beats an older one, on people that neither has learnt from.

Agreement on the reviewed epochs cannot decide that. They are the ones that the old model found hard, and
a model can win there while it spoils the easy rest. So the gain is reckoned over whole nights.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from sleepviewer.scoring.agreement import agreement
from sleepviewer.scoring.prediction import Prediction
from sleepviewer.scoring.stages import STAGES
from sleepviewer.staging.learner import Learner
from sleepviewer.staging.night import measured
from sleepviewer.training.partly_scored import only_corrections
from sleepviewer.training.scored_nights import ScoredNight

LEAST_PEOPLE = 3
LEAST_ANSWERS = 30  # of a person, for them to count
SURENESS = 0.95  # one-sided
_WHOLE = 0.9  # a night with this share answered between its first and last answer is taken as scored


class Verdict(StrEnum):
    BETTER = "better"
    WORSE = "worse"
    UNCLEAR = "unclear"
    TOO_LITTLE = "too_little_data"


@dataclass(frozen=True, eq=False)
class Trial:
    """Both models' probabilities for a night of a person who was kept out of their training."""

    night: ScoredNight
    old: np.ndarray
    new: np.ndarray


def compare(trials: Sequence[Trial]) -> dict[str, Any]:
    """Plain values, which name no night or person. A gain is a share of all epochs."""
    fair = [trial for trial in trials if not only_corrections(trial.night, trial.old)]
    people: dict[str, list[Trial]] = {}
    for trial in fair:
        people.setdefault(trial.night.subject, []).append(trial)
    groups = [
        own for own in people.values() if sum(np.sum(t.night.stages >= 0) for t in own) >= LEAST_ANSWERS
    ]
    counted = [trial for own in groups for trial in own]
    result: dict[str, Any] = {
        "verdict": Verdict.TOO_LITTLE,
        "people": len(groups),
        "nights": len(counted),
        "needed": {"people": LEAST_PEOPLE, "answers": LEAST_ANSWERS},
        "nights_with_only_corrections": len(trials) - len(fair),
    }
    if not counted:
        return result
    stages = np.concatenate([trial.night.stages for trial in counted])
    before = agreement(stages, np.concatenate([trial.old.argmax(axis=1) for trial in counted]))
    after = agreement(stages, np.concatenate([trial.new.argmax(axis=1) for trial in counted]))
    result |= {"old": before.summary(), "new": after.summary()}
    return result if len(groups) < LEAST_PEOPLE else result | _judge(groups, after.accuracy > before.accuracy)


def _judge(people: Sequence[Sequence[Trial]], wins_the_answered: bool) -> dict[str, Any]:
    """Each verdict must hold by the reckoning that favours it least. Hard epochs favour the new model."""
    from scipy import stats

    gains = np.array([np.hstack([_gains(trial) for trial in own]).mean(axis=1) for own in people])
    margin = stats.t.ppf(SURENESS, len(gains) - 1) * stats.sem(gains)
    (low, low_by_new, _), (high_by_old, high, high_answered) = gains.mean(0) - margin, gains.mean(0) + margin
    verdict = Verdict.UNCLEAR
    if low > 0 and wins_the_answered:
        verdict = Verdict.BETTER
    elif high_by_old < 0 and min(high, high_answered) < 0:
        verdict = Verdict.WORSE
    middle = gains[:, :2].mean(axis=1)
    return {
        "verdict": verdict,
        "gain": float(middle.mean()),
        "gain_range": [float(min(low, low_by_new)), float(max(high, high_by_old))],
        "people_better": int(np.sum(middle > 0)),
    }


def _gains(trial: Trial) -> np.ndarray:
    """Per epoch +1 where only the new model is right, and −1 where only the old one is.

    Three rows differ where there is no answer. They go by the old model's odds once it has learnt from the
    night's answers, as in a review; by the new model's, likewise; and by nothing.
    """
    stages, features = trial.night.stages, trial.night.features
    answered, epochs = stages >= 0, np.arange(len(stages))
    scored_whole = answered.mean() > 0.3 and answered.sum() >= _WHOLE * (np.ptp(epochs[answered]) + 1)
    truth = np.zeros((3, len(stages), len(STAGES)))
    for row, probabilities in enumerate(() if scored_whole else (trial.old, trial.new)):
        prediction = Prediction(probabilities, ~measured(features), "", features=features)
        truth[row] = Learner(prediction).estimate(stages)
    truth[:, answered] = np.eye(len(STAGES))[stages[answered]]
    gains = truth[:, epochs, trial.new.argmax(axis=1)] - truth[:, epochs, trial.old.argmax(axis=1)]
    return gains[:, answered if scored_whole else answered | measured(features)]
