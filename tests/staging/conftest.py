from dataclasses import replace

import numpy as np
import pytest

from sleepviewer.formats.table_of_formats import read_hypnogram
from sleepviewer.recording.opening import open_recording
from sleepviewer.staging.ensemble import Ensemble
from sleepviewer.staging.model_store import load_model


class WithoutYasa(Ensemble):
    uses_yasa = False


@pytest.fixture(scope="session")
def own_members():
    """The bundled model without the seconds that YASA's process takes."""
    stored = load_model()
    return replace(stored, model=WithoutYasa(**vars(stored.model)))


@pytest.fixture(scope="session")
def clinic_night(data):
    """Samples at 128 Hz with an interquartile range of 20, and stages, from a clinic that no member saw."""
    samples = open_recording(data / "ucd" / "ucddb018.edf").read("EEG")
    samples *= 20 / np.subtract(*np.percentile(samples, [75, 25]))
    return samples, read_hypnogram(data / "ucd" / "ucddb018.hypnogram.csv").stages
