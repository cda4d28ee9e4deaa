"""An EDF+ file that holds annotations only."""

import io
from pathlib import Path

import numpy as np

from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import EPOCH_S, Stage

PREFIX = "Sleep stage "


def write(hypnogram: Hypnogram) -> bytes:
    import edfio

    annotations = [
        edfio.EdfAnnotation(epoch * EPOCH_S, EPOCH_S, PREFIX + Stage(stage).label)
        for epoch, stage in enumerate(hypnogram.stages)
    ]
    edf = edfio.Edf(
        [],
        recording=edfio.Recording(startdate=hypnogram.start.date() if hypnogram.start else None),
        starttime=hypnogram.clock,
        annotations=annotations,
    )
    content = io.BytesIO()
    edf.write(content)
    return content.getvalue()


def read(path: Path) -> Hypnogram:
    from sleepviewer.recording.edf.reader import read_edf_annotations

    codes = {stage.label: stage for stage in Stage} | {"1": 1, "2": 2, "3": 3, "4": 3}
    start, annotations = read_edf_annotations(path)
    runs = [event for event in annotations if event.label.startswith(PREFIX)]
    stages = np.full(round(max((run.end_s for run in runs), default=0) / EPOCH_S), -1, dtype=np.int8)
    for run in runs:
        epochs = slice(round(run.onset_s / EPOCH_S), round(run.end_s / EPOCH_S))
        stages[epochs] = codes.get(run.label.removeprefix(PREFIX), Stage.UNSCORED)
    return Hypnogram(stages, start)
