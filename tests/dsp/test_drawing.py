import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepviewer.dsp.drawing import decimated, runs
from sleepviewer.dsp.spectrum import multitaper
from tests.nights import eeg, sine


@given(st.integers(5, 5000), st.integers(1, 400))
def test_decimation_loses_no_peak(count, columns):
    signal = eeg(count / 100, seed=count)
    positions, values = decimated(signal, columns)
    assert len(positions) == len(values) <= 2 * columns
    assert (values.min(), values.max()) == (signal.min(), signal.max())


def test_runs_cover_the_array():
    assert runs(np.array([2, 2, 0, 2])) == [(0, 2), (2, 3), (3, 4)]


def test_the_spectrum_has_a_wave_at_its_frequency_with_its_power():
    hz, power = multitaper(sine(30, 12, amplitude=10)[None], 100)
    assert hz[power.argmax()] == pytest.approx(12, abs=0.21)
    assert power.sum() * hz[1] == pytest.approx(50, rel=0.01)
