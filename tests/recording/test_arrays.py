import json
from contextlib import suppress

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.arrays.answers import Answers
from sleepviewer.recording.errors import LayoutNeeded, RateNeeded
from sleepviewer.recording.opening import open_recording
from tests.nights import eeg

PAIR = np.round([eeg(90), eeg(90, seed=1)])
LAYOUTS = {
    "one channel": (PAIR[0], 1),
    "one column": (PAIR[0][:, None], 1),
    "epochs of one channel": (PAIR[0].reshape(3, 3000), 1),
    "channels": (PAIR, 2),
    "columns": (PAIR.T, 2),
    "epochs of channels": (PAIR.reshape(2, 3, 3000).swapaxes(0, 1), 2),
}


def save(folder, array, suffix=".npy", **others):
    path = folder / f"night{suffix}"
    if suffix == ".npy":
        np.save(path, array)
        return path
    return save_all(path, data=array, **others)


def save_all(path, **arrays):
    if path.suffix == ".npz":
        np.savez_compressed(path, **arrays)
    elif path.name.endswith(".v73.mat"):
        with h5py.File(path, "w", userblock_size=512) as file:
            for name, value in arrays.items():
                matlab_variable(file, name, value)
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    elif path.suffix == ".mat":
        cells = {name: np.array(v, object) for name, v in arrays.items() if isinstance(v, list)}
        savemat(path, arrays | cells, do_compression=len(arrays) % 2)
    else:
        with h5py.File(path, "w") as file:
            file.update(arrays)
    return path


def matlab_variable(file, name, value):
    """As version 7.3 stores it: axes reversed, text as codes, and cells as references."""
    if isinstance(value, list):
        items = [[matlab_variable(file, f"#refs#/{name}{n}", item).ref] for n, item in enumerate(value)]
        kind, values = "cell", np.array(items, h5py.ref_dtype)
    elif isinstance(value, str):
        kind, values = "char", np.array([[ord(letter)] for letter in value], "u2")
    else:
        kind, values = "double", np.atleast_2d(value).T
    file[name] = values
    file[name].attrs["MATLAB_class"] = np.bytes_(kind)
    return file[name]


CONTAINERS = [".npz", ".mat", ".v73.mat", ".h5"]


def samples_of(night):
    return [night.read(channel.label) for channel in night.channels]


@pytest.mark.parametrize("suffix", [".npy", *CONTAINERS])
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


@pytest.mark.parametrize("suffix", CONTAINERS)
@pytest.mark.parametrize(("rate_key", "label_key"), [("sfreq", "ch_names"), ("Fs", "labels")])
def test_rate_unit_and_names_come_from_the_file(tmp_path, rate_key, label_key, suffix):
    facts = {rate_key: 100, label_key: ["C4-M1", "LOC"], "unit": "V", "stages": ["W", "W", "N1"]}
    night = open_recording(save(tmp_path, PAIR / 1e6, suffix, **facts))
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
        (PAIR, 0.001, "limit is 7"),
        (PAIR, 0, "sampling rate"),
        (PAIR, np.nan, "sampling rate"),
    ],
)
def test_what_cannot_be_a_night_is_refused(tmp_path, array, rate, cause, suffix):
    with pytest.raises(SleepviewerError, match=cause):
        open_recording(save(tmp_path, array, suffix), rate=rate)


def test_names_must_match_the_channels(tmp_path):
    with pytest.raises(SleepviewerError, match="4 channel names for 2"):
        open_recording(save(tmp_path, PAIR, ".npz", fs=100, ch_names=["a", "b", "c", "d"]))


def test_one_of_several_signals_is_not_picked_silently(tmp_path):
    np.savez(tmp_path / "a.npz", raw=PAIR[0], clean=PAIR[1], fs=100)
    with pytest.raises(LayoutNeeded, match=r"raw, clean.*--dataset"):
        open_recording(tmp_path / "a.npz")
    night = open_recording(tmp_path / "a.npz", answers=Answers.typed(dataset="Clean"))
    np.testing.assert_array_equal(night.read("EEG"), PAIR[1])


def test_a_shape_larger_than_the_file_is_refused(tmp_path):
    path = save(tmp_path, PAIR)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(SleepviewerError, match="cut short"):
        open_recording(path, rate=100)


@settings(max_examples=200)
@given(
    st.sampled_from([".npy", ".npz", ".mat"]),
    st.lists(st.tuples(st.integers(-250, 200), st.integers(0, 255)), max_size=3),
)
def test_any_damage_gives_a_night_or_a_clear_error(tmp_path, suffix, edits):
    path = save(tmp_path, PAIR[:, :500], suffix, fs=100, ch_names=["C3", "C4"], unit="uV")
    content = bytearray(path.read_bytes())
    for offset, byte in edits:
        content[offset] = byte
    path.write_bytes(content)
    with suppress(SleepviewerError):
        night = open_recording(path, rate=100)
        assert len(night.read(night.channels[0].label, 0, 30)) == 3000


@pytest.mark.parametrize("suffix", CONTAINERS)
def test_one_array_for_each_channel(tmp_path, suffix):
    arrays = {"C3": PAIR[0], "LOC": PAIR[1], "SpO2": np.full(90, 97.0), "time": np.arange(9000) / 100}
    path = save_all(tmp_path / f"night{suffix}", **arrays, fs=100, SpO2_fs=1)
    night = open_recording(path)
    assert [(c.label, c.rate) for c in night.channels] == [("C3", 100), ("LOC", 100), ("SpO2", 1)]
    np.testing.assert_array_equal(night.read("LOC"), PAIR[1])


def test_one_rate_is_not_put_on_channels_of_different_lengths(tmp_path):
    path = save_all(tmp_path / "night.npz", C3=PAIR[0], Chin=PAIR[1, :4500], fs=100)
    with pytest.raises(RateNeeded, match="C3, Chin"):
        open_recording(path)
    night = open_recording(path, answers=Answers.typed("100, 50"))
    assert [channel.rate for channel in night.channels] == [100, 50]


def test_hdf5_groups_pass_their_attributes_down(tmp_path):
    with h5py.File(tmp_path / "night.h5", "w") as file:
        file.create_dataset("signals/eeg/C3_M2", data=PAIR[0] / 1000, compression="gzip")
        file["signals/emg/EMG"] = PAIR[1, ::2]
        file["signals/eeg"].attrs.update(fs=100, unit="mV")
        file["signals/emg"].attrs.update(fs=50, unit="uV")
        file["hypnogram"] = [0, 2, -1]
    night = open_recording(tmp_path / "night.h5")
    assert [(c.label, c.rate, c.unit) for c in night.channels] == [("C3_M2", 100, "mV"), ("EMG", 50, "uV")]
    assert night.read_annotations()[1].label == "Sleep stage code 2"


@pytest.mark.parametrize(
    "variables",
    [
        {
            "data": {
                "trial": np.array([None], object),
                "fsample": 100.0,
                "label": np.array(["C3", "E1"], object),
            }
        },
        {"record": PAIR, "hdr": {"frequency": [100, 100], "label": np.array(["C3", "E1"], object)}},
        {"EEG": {"data": PAIR, "srate": 100, "chanlocs": np.array([("C3",), ("E1",)], [("labels", "O")])}},
    ],
)
def test_matlab_structures_describe_their_signals(tmp_path, variables):
    if "data" in variables:
        variables["data"]["trial"][0] = PAIR
    savemat(tmp_path / "night.mat", variables)
    night = open_recording(tmp_path / "night.mat")
    assert [(c.label, c.rate) for c in night.channels] == [("C3", 100), ("E1", 100)]
    np.testing.assert_array_equal(samples_of(night), PAIR)


@pytest.mark.parametrize("kind", ["link", "storage", "virtual"])
def test_hdf5_never_reads_another_file(tmp_path, kind):
    other = str(save_all(tmp_path / "other.h5", data=PAIR))
    with h5py.File(tmp_path / "night.h5", "w") as file:
        if kind == "link":
            file["data"] = h5py.ExternalLink(other, "data")
        elif kind == "storage":
            file.create_dataset("data", (9000,), "i2", external=[(other, 0, 18000)])
        else:
            layout = h5py.VirtualLayout(PAIR.shape, "f8")
            layout[:] = h5py.VirtualSource(other, "data", PAIR.shape)
            file.create_virtual_dataset("data", layout)
    with pytest.raises(SleepviewerError, match="another file"):
        open_recording(tmp_path / "night.h5", rate=100)


def test_an_hdf5_shape_with_nothing_behind_it_is_refused(tmp_path):
    with h5py.File(tmp_path / "night.h5", "w") as file:
        file.create_dataset("data", (8, 10**9), "f8", chunks=True)
        file["loop"] = file["/"]
    with pytest.raises(SleepviewerError, match="far too little"):
        open_recording(tmp_path / "night.h5", rate=10_000)


def test_an_hdf5_file_that_is_cut_while_open_gives_an_error(tmp_path):
    night = open_recording(save(tmp_path, PAIR, ".h5"), rate=100)
    night.path.write_bytes(night.path.read_bytes()[:9000])
    with pytest.raises(SleepviewerError, match="cut short"):
        night.read("EEG 2")


def headband(n_epochs, first_column=True):
    """Five EEG channels at 50 Hz and three axes at 10 Hz, and their rows."""
    signals = [np.round(eeg(30 * n_epochs, rate, seed)) for seed, rate in enumerate([50] * 5 + [10] * 3)]
    ids = [np.arange(n_epochs)[:, None]] * first_column
    return signals, np.hstack(ids + [signal.reshape(n_epochs, -1) for signal in signals])


@pytest.mark.parametrize("suffix", [".npy", ".mat", ".h5"])
@pytest.mark.parametrize(("n_epochs", "with_id"), [(1, True), (8, True), (40, False)])
def test_channels_end_to_end_keep_their_rates(tmp_path, suffix, n_epochs, with_id):
    signals, rows = headband(n_epochs, with_id)
    night = open_recording(save(tmp_path, rows, suffix), answers=Answers.typed("5x50,3x10"))
    assert [(c.type, c.rate) for c in night.channels] == [("eeg", 50)] * 5 + [("other", 10)] * 3
    np.testing.assert_array_equal(np.concatenate(samples_of(night)), np.concatenate(signals))
    assert any("an id" in warning for warning in night.warnings) == with_id


@pytest.mark.parametrize(
    ("rows", "rate", "flag"),
    [
        (headband(40, first_column=False)[1], "50", "--layout"),
        (headband(8)[1], "50", "--layout"),
        (headband(8)[1], "5x50,2x10", "--rate"),
        (headband(8)[1][:, ::-1] + 0.5, "5x50,3x10", "not an id"),
        (np.ones((3000, 4)), "100", "samples-channels or samples-epochs"),
        (np.ones((3, 3000, 2)), "100", "--layout"),
    ],
)
def test_an_unclear_layout_is_not_guessed(tmp_path, rows, rate, flag):
    with pytest.raises(RateNeeded, match=flag):
        open_recording(save(tmp_path, rows), answers=Answers.typed(rate))


def test_a_headband_with_an_array_for_each_sensor(tmp_path):
    signals, _ = headband(4)
    names = ["eeg_1", "eeg_2", "eeg_3", "eeg_4", "eeg_5", "x", "y", "z"]
    arrays = {name: signal.reshape(4, -1) for name, signal in zip(names, signals, strict=True)}
    night = open_recording(save_all(tmp_path / "night.h5", **arrays, index=[0, 1, 7, 8]), rate=50)
    assert [(c.type, c.rate) for c in night.channels] == [("eeg", 50)] * 5 + [("accelerometer", 10)] * 3
    assert any("not consecutive" in warning for warning in night.warnings)


@given(st.permutations(range(3)), st.sampled_from("CF"), st.integers(0, 8999), st.integers(1, 7000))
def test_any_order_of_axes_can_be_named(tmp_path, axes, order, first, count):
    array = PAIR.reshape(2, 3, 3000).transpose(axes).copy(order)
    layout = " x ".join(["channels", "epochs", "samples"][axis] for axis in axes)
    night = open_recording(save(tmp_path, array), answers=Answers.typed("100", layout=layout))
    stop = min(first + count, 9000)
    np.testing.assert_array_equal(night.samples.read(1, first, stop), PAIR[1, first:stop])


@pytest.mark.parametrize(
    ("stages", "labels", "notice"),
    [
        (["Wake", "n2", "REM"], ["W", "N2", "R"], None),
        (["W", "4", "?"], ["W", "N3", "?"], None),
        ([0.0, 2.0, 5.0], ["code 0", "code 2", "code 5"], "bare codes"),
        (["0", "2", "2"], ["code 0", "code 2", "code 2"], "bare codes"),
        ([0, 2], [], "2 labels, but the night has 3"),
    ],
)
def test_labels_become_stages_only_where_they_are_names(tmp_path, stages, labels, notice):
    night = open_recording(save(tmp_path, PAIR, ".npz", fs=100, unit="uV", ch_names=["C3", "C4"], y=stages))
    events = [(event.onset_s, event.duration_s, event.label) for event in night.read_annotations()]
    assert events == [(30 * n, 30, f"Sleep stage {label}") for n, label in enumerate(labels)]
    assert [notice in warning for warning in night.warnings] == [True] * bool(notice)


def test_missing_values_give_a_notice(tmp_path):
    values = PAIR.copy()
    values[1, 4321] = np.inf
    assert "EEG 2: some values" in open_recording(save(tmp_path, values), rate=100, unit="uV").warnings[-1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        '{"rate": 100, "unit": "µV", "names": ["C3", "Kinn"], "layout": "samples-channels"}',
        '{"SamplingFrequency": "100 Hz", "Units": "µV", // by hand\n"Channel names": "C3, Kinn",}',
        '{"fs": 100, "channels": [{"name": "C3", "unit": "µV"}, {"label": "Kinn", "unit": "µV"}]}',
    ],
)
def test_a_sidecar_describes_its_array(tmp_path, text, encoding):
    (tmp_path / "night.json").write_text(text, encoding)
    night = open_recording(save(tmp_path, PAIR.T))
    assert [(c.label, c.unit, c.rate) for c in night.channels] == [("C3", "µV", 100), ("Kinn", "µV", 100)]


@pytest.mark.parametrize(
    "text",
    [
        "{",
        "100",
        '{"rate": true}',
        '{"rate": "1,000"}',
        '{"rate": 1, "Rate": 2}',
        '{"sleepviewer": 2}',
        '{"a":' * 9999,
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_sidecar_is_named(tmp_path, text):
    (tmp_path / "night.npy.json").write_text(text)
    with pytest.raises(SleepviewerError, match=r"night\.npy\.json"):
        open_recording(save(tmp_path, PAIR))


@pytest.mark.parametrize(("name", "encoding"), [("Œil gauche", "cp1252"), ("Подбородок", "cp1251")])
def test_a_sidecar_may_be_in_a_windows_code_page(tmp_path, name, encoding):
    (tmp_path / "night.json").write_text(f'{{"rate": 100, "names": ["{name}"]}}', encoding)
    assert open_recording(save(tmp_path, PAIR[0])).channels[0].label == name


def test_another_tool_s_list_beside_the_night_is_no_sidecar(tmp_path):
    (tmp_path / "night.json").write_text('[[{"epoch": 1, "stage": "Wake"}], []]')
    assert open_recording(save(tmp_path, PAIR, ".mat", fs=100)).n_epochs == 3


def test_a_filter_s_frequency_is_not_taken_for_the_rate(tmp_path):
    with pytest.raises(RateNeeded):
        open_recording(save(tmp_path, PAIR, ".mat", notch={"freq": 50}))


def test_a_unit_for_all_leaves_other_sensors_alone(tmp_path):
    path = save(tmp_path, PAIR, ".npz", fs=100, ch_names=["C3", "SpO2"], units=["V", "%"])
    assert [channel.unit for channel in open_recording(path, unit="uV").channels] == ["uV", "%"]


def test_a_matlab_structure_for_each_channel(tmp_path):
    fields = [("data", "O"), ("label", "O"), ("fs", "O")]
    savemat(tmp_path / "a.mat", {"ch": np.array([(PAIR[0], "C3", 100), (PAIR[1, ::2], "Chin", 50)], fields)})
    assert [(c.label, c.rate) for c in open_recording(tmp_path / "a.mat").channels] == [
        ("C3", 100),
        ("Chin", 50),
    ]


def test_flags_outrank_the_sidecar_which_outranks_the_file(tmp_path, run):
    path = save(tmp_path, PAIR, ".npz", fs=100, unit="V", ch_names=["C3", "C4"])
    (tmp_path / "night.json").write_text('{"rate": 200, "unit": "mV"}')
    described = json.loads(run("info", path, "--json", "--unit", "uV").out)
    assert described["channels"][1] == {"label": "C4", "type": "eeg", "unit": "uV", "rate": 200}
    assert "states 100 Hz" in described["warnings"][0]


@pytest.mark.parametrize(
    ("labels", "first"), [(["C4-M1", "LOC"], "C4-M1"), (["W", "N1", "N2", "N3", "R"], "EEG 1")]
)
def test_a_sidecars_labels_name_the_channels_unless_they_are_stages(tmp_path, labels, first):
    (tmp_path / "night.json").write_text(json.dumps({"fs": 100, "labels": labels}))
    assert open_recording(save(tmp_path, PAIR)).channels[0].label == first
