"""Write the generated night as EDF+."""

from datetime import date, time
from pathlib import Path

import numpy as np

from sleepviewer.atomic import replacing
from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.demo.course import plan_night
from sleepviewer.recording.demo.signals import BODY_RATE, HEAD_LABELS, chin_signal, ecg_signal, head_signals
from sleepviewer.recording.demo.waves import RATE
from sleepviewer.recording.edf.reader import SYNTHETIC_MARK
from sleepviewer.scoring.stages import EPOCH_S

MAX_HOURS = 24
START_DATE = date(2025, 1, 15)
START_TIME = time(22, 45)


def write_demo(path: str | Path, hours: float = 8.0, seed: int = 0) -> np.ndarray:
    """Write a synthetic PSG, the same for the same arguments. Returns the stages it was made from."""
    import edfio

    if not EPOCH_S / 3600 <= hours <= MAX_HOURS:
        raise SleepviewerError(
            f"A demo night lasts from {EPOCH_S} s to {MAX_HOURS} hours, not {hours:g} hours."
        )

    def signal(label: str, microvolts: np.ndarray, rate: int, limit: int) -> edfio.EdfSignal:
        values = microvolts.clip(-limit, limit)
        return edfio.EdfSignal(
            values, rate, label=label, physical_dimension="uV", physical_range=(-limit, limit)
        )

    rng = np.random.default_rng(seed)
    course = plan_night(round(hours * 3600 / EPOCH_S), rng)
    head = zip(HEAD_LABELS, head_signals(course, rng), strict=True)
    night = edfio.Edf(
        [
            *(signal(label, microvolts, RATE, 500) for label, microvolts in head),
            signal("Chin", chin_signal(course, rng), BODY_RATE, 500),
            signal("ECG", ecg_signal(course, rng), BODY_RATE, 3000),
        ],
        recording=edfio.Recording(startdate=START_DATE, equipment_code=SYNTHETIC_MARK),
        starttime=START_TIME,
        annotations=[
            edfio.EdfAnnotation(0, None, "Lights off"),
            edfio.EdfAnnotation(len(course.stages) * EPOCH_S, None, "Lights on"),
        ],
    )
    with replacing(Path(path)) as draft:
        night.write(draft)
    return course.stages
