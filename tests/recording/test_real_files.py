import json

import edfio
import numpy as np
import pytest

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.electrodes import is_mastoid_only
from sleepviewer.recording.errors import HypnogramOnly
from sleepviewer.recording.montage import default_montage
from sleepviewer.recording.opening import inspect_recording, open_recording
from tests.nights import Signal, write_edf


@pytest.fixture
def files(data):
    expected = json.loads((data / "recordings/expected.json").read_text(encoding="utf-8"))
    return {data / "recordings" / name: facts for name, facts in expected.items()}


def test_every_file_is_described_as_expected(files):
    for path, facts in files.items():
        night = inspect_recording(path)
        labels = [channel.label for channel in night.channels]
        assert [label.removesuffix(" (2)") for label in labels] == facts["channels"], path.name
        assert len(set(labels)) == len(labels)
        assert [channel.unit for channel in night.channels] == facts["units"]
        assert [channel.rate for channel in night.channels] == facts["rates"]
        assert night.duration_s == facts["duration_s"]
        assert night.span_s == (facts["span_s"] or facts["duration_s"])
        assert [list(gap) for gap in night.gaps] == facts["gaps"]
        assert len(night.read_annotations()) == facts["n_annotations"]
        assert f"{night.start_time:%H.%M.%S}" == facts["header_time"]
        assert (f"{night.start:%d.%m.%y}" if night.start else "00.00.00") == facts["header_date"]


@pytest.mark.filterwarnings("ignore")
def test_samples_and_annotations_equal_edfios(files):
    for path in files:
        night = inspect_recording(path)
        peer = (edfio.read_bdf if path.suffix == ".bdf" else edfio.read_edf)(path) if night.span_s else None
        if peer is None:
            continue
        for channel, signal in zip(night.channels, peer.signals, strict=True):
            ours = night.read(channel.label)
            step = np.ptp(signal.physical_range) / np.ptp(signal.digital_range)
            np.testing.assert_allclose(ours[~np.isnan(ours)], signal.data, rtol=2e-7, atol=step / 1000)
        events = sorted((event.onset_s, event.label) for event in night.read_annotations())
        assert events == sorted((each.onset, each.text) for each in peer.annotations if each.text)


def test_a_hypnogram_is_not_opened_as_a_night(data):
    path = data / "recordings/edfio_SC4001EC-Hypnogram.edf"
    with pytest.raises(HypnogramOnly, match="hypnogram"):
        open_recording(path)
    file = inspect_recording(path)
    events = file.read_annotations()
    assert file.start.isoformat() == "1989-04-24T16:13:00"
    assert (events[0].label, events[0].duration_s) == ("Sleep stage W", 30630)


def test_a_header_without_samples_is_refused(data):
    with pytest.raises(SleepviewerError, match="no samples"):
        open_recording(data / "recordings/edfize_zero-data-records.edf")


def test_a_full_psg_opens_on_the_usual_montage(data):
    night = open_recording(data / "recordings/rsleep_nox_a1_subject1.edf")
    names = [derivation.name for derivation in default_montage(night)]
    assert names == ["E1-M2", "E2-M2", "F4-M1", "C4-M1", "O2-M1", "1-2", "ECG"]
    assert not night.warnings


def test_an_anonymised_night_has_no_start_and_no_scale(data):
    night = open_recording(data / "ucd/ucddb018.edf")
    assert (night.start, night.start_time, night.channels[0].microvolts_per_unit) == (None, None, None)


@pytest.mark.parametrize("gain", [0.001, 0.1, 0.5, 1, 2, 10, 1000])
def test_real_eeg_is_doubted_only_at_a_wrong_gain(data, tmp_path, gain):
    values = open_recording(data / "sleep-edf/raw/SC4001-excerpt.edf").read("EEG Fpz-Cz")
    night = open_recording(write_edf(tmp_path / "a.edf", [Signal("EEG", gain * values, peak=200 * gain)]))
    believable = 0.5 <= gain <= 2
    assert (night.channels[0].microvolts_per_unit == 1) == believable
    assert bool(night.warnings) != believable


def test_an_array_of_epochs_equals_its_edf(data):
    array = open_recording(data / "sleep-edf/raw/SC4001-epochs.npz", rate=100, unit="uV")
    edf = open_recording(data / "sleep-edf/raw/SC4001-excerpt.edf")
    np.testing.assert_allclose(array.read("EEG"), edf.read("EEG Fpz-Cz"), atol=0.01)


@pytest.mark.parametrize("gain", [0.1, 1, 10])
@pytest.mark.parametrize("name", ["edfio_short_psg.edf", "rsleep_nox_a1_subject1.edf"])
def test_a_gain_off_by_ten_is_told_from_real_eeg(data, tmp_path, name, gain):
    night = open_recording(data / "recordings" / name)
    scalp = [c for c in night.channels if c.type == "eeg" and not is_mastoid_only(c.label)]
    assert scalp
    for channel in scalp:
        np.save(tmp_path / "one.npy", night.read(channel.label) * gain)
        copy = open_recording(tmp_path / "one.npy", rate=channel.rate, unit=channel.unit)
        assert any("gain" in warning for warning in copy.warnings) == (gain != 1), channel.label
