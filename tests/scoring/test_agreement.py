import json

import numpy as np
import pytest
from sklearn import metrics

from sleepviewer.scoring.agreement import agreement, calibration_error


@pytest.mark.parametrize("n_stages", [3, 5])
def test_figures_equal_scikit_learns_and_ignore_unscored_epochs(n_stages):
    rng = np.random.default_rng(0)
    first, noise = rng.integers(-1, n_stages, (2, 500), dtype=np.int8)
    second = np.where(rng.random(500) < 0.6, first, noise)
    ours = agreement(first, second)
    scored = (first >= 0) & (second >= 0)
    pair = first[scored], second[scored]
    assert ours.kappa == pytest.approx(metrics.cohen_kappa_score(*pair))
    assert ours.accuracy == pytest.approx(metrics.accuracy_score(*pair))
    assert ours.macro_f1 == pytest.approx(metrics.f1_score(*pair, average="macro"))
    assert ours.f1[:n_stages] == pytest.approx(metrics.f1_score(*pair, average=None))
    assert ours.confusion.tolist() == metrics.confusion_matrix(*pair, labels=range(5)).tolist()


@pytest.mark.parametrize("stages", [[-1, -1], [2, 2]])
def test_an_undefined_kappa_is_null_in_json(stages):
    summary = agreement(np.array(stages), np.array(stages)).summary()
    assert json.loads(json.dumps(summary, allow_nan=False))["kappa"] is None


def test_calibration_error_is_the_gap_between_confidence_and_being_right():
    probabilities = np.array([[0.9, 0.1, 0, 0, 0]] * 10 + [[0.5, 0.3, 0.2, 0, 0]] * 10)
    reference = np.array([0] * 7 + [1] * 3 + [0] * 6 + [1] * 4)
    assert calibration_error(reference, probabilities) == pytest.approx((0.2 + 0.1) / 2)
