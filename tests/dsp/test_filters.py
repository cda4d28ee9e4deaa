import numpy as np
import pytest

from sleepviewer.dsp.filters import Band, filtered
from tests.nights import eeg, sine

EEG = Band(0.3, 35)
MIDDLE = slice(4000, 8000)


def gain(hertz, band, rate=200):
    wave = sine(60, hertz, rate)
    return filtered(wave, rate, band)[MIDDLE].std() / wave[MIDDLE].std()


@pytest.mark.parametrize(("hertz", "expected"), [(0.05, 0), (0.3, 0.707), (10, 1), (35, 0.707), (80, 0)])
def test_the_band_halves_the_power_at_its_edges(hertz, expected):
    assert gain(hertz, EEG) == pytest.approx(expected, abs=0.02)


def test_the_notch_is_narrow():
    assert gain(50, Band(notch=50)) < 0.01
    assert gain(45, Band(notch=50)) > 0.97


def test_nothing_is_shifted_in_time():
    spike = np.zeros(6000)
    spike[3000] = 1
    response = filtered(spike, 200, Band(0.3, 35, 50))
    np.testing.assert_allclose(response[3001:3500], response[2999:2500:-1], atol=1e-6)


def test_cut_offs_are_kept_below_nyquist():
    assert Band(10, 100, 60).at_rate(100) == Band(10, 45, None)
    assert Band(10, 100).at_rate(1).low is None


def test_a_gap_stays_a_gap_and_an_offset_makes_no_step_beside_it():
    signal = eeg(60) + 5000
    signal[2000:2500] = np.nan
    result = filtered(signal, 100, EEG)
    assert np.array_equal(np.isnan(result), np.isnan(signal))
    assert np.nanmax(np.abs(result)) < 100
