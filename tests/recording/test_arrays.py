from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.errors import RateNeeded
from sleepviewer.recording.opening import open_recording
from tests.nights import eeg

PAIR = np.round([eeg(90), eeg(90, seed=1)])
LAYOUTS = {
    "one channel": (PAIR[0], 1),
    "one column": (PAIR[0][:, None], 1),
    "epochs of one channel": (PAIR[0].reshape(3, 3000), 1),
    "channels": (PAIR, 2),
    "epochs of channels": (PAIR.reshape(2, 3, 3000).swapaxes(0, 1), 2),
}


def save(folder, array, suffix=".npy", **others):
    path = folder / f"night{suffix}"
    np.save(path, array) if suffix == ".npy" else np.savez_compressed(path, data=array, **others)
    return path


@pytest.mark.parametrize("suffix", [".npy", ".npz"])
@pytest.mark.parametrize(("order", "dtype"), [("C", "<f4"), ("F", ">f8"), ("F", "<i2")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_night(tmp_path, layout, order, dtype, suffix):
    array, count = LAYOUTS[layout]
    night = open_recording(save(tmp_path, array.astype(dtype, order=order), suffix), rate=100, unit="uV")
    np.testing.assert_array_equal(
        [night.read(c.label, 1.5, 70) for c in night.channels], PAIR[:count, 150:7000]
    )
    assert night.span_s == 90
    assert all(channel.type == "eeg" and channel.microvolts_per_unit == 1 for channel in night.channels)
    assert "taken to be EEG" in night.warnings[0]


def test_a_rate_is_never_guessed(tmp_path):
    with pytest.raises(RateNeeded, match="--rate"):
        open_recording(save(tmp_path, PAIR))


def test_identity_includes_the_rate(tmp_path):
    path = save(tmp_path, PAIR)
    assert open_recording(path, rate=100).identity == open_recording(path, rate=100.0).identity
    assert open_recording(path, rate=100).identity != open_recording(path, rate=128).identity


@pytest.mark.parametrize(("rate_key", "label_key"), [("sfreq", "ch_names"), ("Fs", "labels")])
def test_rate_unit_and_names_come_from_the_file(tmp_path, rate_key, label_key):
    facts = {rate_key: 100, label_key: ["C4-M1", "LOC"], "unit": "V", "stages": [0, 1, 2]}
    night = open_recording(save(tmp_path, PAIR / 1e6, ".npz", **facts))
    described = [(c.label, c.type, c.rate, c.microvolts_per_unit) for c in night.channels]
    assert described == [("C4-M1", "eeg", 100, 1e6), ("LOC", "eog", 100, 1e6)]
    assert not night.warnings


def test_stages_are_not_taken_for_channel_names(tmp_path):
    night = open_recording(save(tmp_path, PAIR[0].reshape(3, 3000), ".npz", fs=100, labels=["W", "W", "N1"]))
    assert [channel.label for channel in night.channels] == ["EEG"]


def test_values_that_are_not_finite_read_as_missing(tmp_path):
    values = np.r_[np.nan, np.inf, 1e300, PAIR[0]]
    assert np.isnan(open_recording(save(tmp_path, values), rate=100).read("EEG")).sum() == 3


@pytest.mark.parametrize("suffix", [".npy", ".npz"])
@pytest.mark.parametrize(
    ("array", "rate", "cause"),
    [
        (np.array([{"a": 1}]), 100, "Python objects"),
        (np.array(["W", "N1"]), 100, "real numbers"),
        (np.zeros((2, 0)), 100, "empty"),
        (np.zeros((2, 2, 2, 2)), 100, "not a night"),
        (PAIR.T, 100, "last axis"),
        (PAIR, 0.001, "limit is 7"),
        (PAIR, 0, "sampling rate"),
        (PAIR, np.nan, "sampling rate"),
    ],
)
def test_what_cannot_be_a_night_is_refused(tmp_path, array, rate, cause, suffix):
    with pytest.raises(SleepviewerError, match=cause):
        open_recording(save(tmp_path, array, suffix), rate=rate)


def test_names_must_match_the_channels(tmp_path):
    with pytest.raises(SleepviewerError, match="3 channel names for 2"):
        open_recording(save(tmp_path, PAIR, ".npz", fs=100, ch_names=["a", "b", "c"]))


def test_one_of_several_signals_is_not_picked_silently(tmp_path):
    np.savez(tmp_path / "a.npz", C3=PAIR[0], C4=PAIR[1], fs=100)
    with pytest.raises(SleepviewerError, match="C3, C4"):
        open_recording(tmp_path / "a.npz")


def test_a_shape_larger_than_the_file_is_refused(tmp_path):
    path = save(tmp_path, PAIR)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(SleepviewerError, match="cut short"):
        open_recording(path, rate=100)


@settings(max_examples=200)
@given(
    st.sampled_from([".npy", ".npz"]),
    st.lists(st.tuples(st.integers(-250, 130), st.integers(0, 255)), max_size=3),
)
def test_any_damage_gives_a_night_or_a_clear_error(tmp_path, suffix, edits):
    path = save(tmp_path, PAIR[:, :500], suffix, fs=100, ch_names=["C3", "C4"])
    content = bytearray(path.read_bytes())
    for offset, byte in edits:
        content[offset] = byte
    path.write_bytes(content)
    with suppress(SleepviewerError):
        night = open_recording(path, rate=100)
        assert len(night.read(night.channels[0].label, 0, 30)) == 3000
