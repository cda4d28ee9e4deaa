"""How long each stage lasts, and which rows are events."""

import numpy as np

from sleepviewer.formats.grid import SLACK_S
from sleepviewer.formats.table.pace import LONGEST_EPOCH_S
from sleepviewer.formats.table.time_columns import usual_step
from sleepviewer.formats.table.timing import Timing
from sleepviewer.scoring.stages import EPOCH_S


def stretches(
    onsets: np.ndarray, lengths: np.ndarray, timing: Timing
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """Onsets and ends of the stages, which are in order of time, and notices."""
    if timing.dialect.times_are_ends:
        ends = onsets.round()
        return np.where(lengths > 0, ends - lengths, np.r_[0, ends[:-1]]), ends, []
    if (lengths > 0).all():
        return onsets, onsets + lengths, []
    distinct = np.unique(onsets)
    following = np.r_[distinct[1:], np.inf][np.searchsorted(distinct, onsets)]
    if step := _row_length(distinct, timing):
        even = onsets[0] + np.round((onsets - onsets[0]) / step) * step
        if step > 4 * SLACK_S and (np.abs(even - onsets) < SLACK_S).all():
            onsets, following = even, np.inf
        return onsets, np.where(lengths > step, onsets + lengths, np.minimum(onsets + step, following)), []
    notice = "Each stage was taken to last until the next"
    if not lengths[-1] > 0 and not timing.numbered:
        notice += ". The last has no length, and is left out"
    following[np.isinf(following)] = onsets[-1] + timing.epoch_s * timing.numbered
    return onsets, np.where(lengths > 0, onsets + lengths, following), [notice + "."]


def _row_length(onsets: np.ndarray, timing: Timing) -> float | None:
    """None for a list of the changes of stage, as opposed to a row for each epoch."""
    if len(onsets) < 2:
        return timing.epoch_s
    step = timing.epoch_s if timing.numbered else usual_step(onsets)
    step = EPOCH_S if abs(step - EPOCH_S) < SLACK_S else step
    share = (np.abs(np.diff(onsets) - step) < min(SLACK_S, step / 4)).mean()
    if timing.repeats or timing.numbered:
        return step if share >= 0.5 else None
    return step if share == 1 and step <= LONGEST_EPOCH_S else None


def covered(onsets: np.ndarray, ends: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """Which moments lie in one of the stretches, which are in order of time."""
    if not len(onsets):
        return np.zeros(len(moments), bool)
    begun = np.searchsorted(onsets, moments, side="right") - 1
    return (begun >= 0) & (np.maximum.accumulate(ends)[begun] > moments)
