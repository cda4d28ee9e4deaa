"""Sleepviewer's CSV: one row per epoch."""

import csv
import io
from pathlib import Path

import numpy as np

from sleepviewer.errors import SleepviewerError
from sleepviewer.scoring.clock import clock_text
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import EPOCH_S, STAGES, Flag, Stage


def write(hypnogram: Hypnogram) -> bytes:
    table = columns(hypnogram)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([table, *zip(*table.values(), strict=True)])
    return text.getvalue().encode()


def columns(hypnogram: Hypnogram) -> dict[str, list]:
    """The columns that are known, in their documented order."""
    epochs = range(len(hypnogram.stages))
    table: dict[str, list] = {
        "epoch": [epoch + 1 for epoch in epochs],
        "onset_s": [epoch * EPOCH_S for epoch in epochs],
        "stage": [Stage(stage).label for stage in hypnogram.stages],
    }
    if hypnogram.clock is not None:
        table["clock_time"] = [clock_text(hypnogram.clock, onset) for onset in table["onset_s"]]
    if hypnogram.sources is not None:
        table["source"] = [source or "" for source in hypnogram.sources]
    if hypnogram.probabilities is not None:
        of_stage_shown = hypnogram.probabilities[epochs, hypnogram.stages]
        table["confidence"] = _decimals(np.where(hypnogram.reviewed, 1, of_stage_shown))
        table |= {f"p_{stage.label}": _decimals(hypnogram.probabilities[:, stage]) for stage in STAGES}
    for flag in Flag:
        if flag in hypnogram.flags:
            table[flag.value] = [int(epoch in hypnogram.flags[flag]) for epoch in epochs]
    if hypnogram.bad_signal is not None:
        table["bad_signal"] = hypnogram.bad_signal.astype(int).tolist()
    return table


def _decimals(values: np.ndarray) -> list[str]:
    return ["" if np.isnan(value) else f"{value:.4f}" for value in values]


def read(path: Path) -> Hypnogram:
    stages = {stage.label: stage for stage in Stage}
    try:
        rows = csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))
        return Hypnogram(np.array([stages[row["stage"]] for row in rows], dtype=np.int8))
    except (OSError, KeyError, ValueError, csv.Error) as error:
        raise SleepviewerError(
            f"{path} could not be read as a hypnogram. It needs a column “stage” of W, N1, N2, N3, R or ?."
        ) from error
