import numpy as np
import pytest

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.derivation import Derivation
from sleepviewer.recording.model import ChannelType
from sleepviewer.recording.montage import candidates, default_montage, parse_derivation, region
from sleepviewer.recording.opening import open_recording
from tests.nights import write_night


@pytest.fixture
def night(tmp_path):
    return lambda labels: open_recording(write_night(tmp_path / "night.edf", labels.split(","), seconds=8))


@pytest.mark.parametrize(
    ("labels", "kind", "best"),
    [
        ("M1,M2,O2,F4,C3,C4", "eeg", "C4-M1"),
        ("C3A2,C4A1", "eeg", "C4A1"),
        ("EEG A1-Ref,EEG C4-Ref", "eeg", "EEG C4-Ref-EEG A1-Ref"),
        ("C4,M1,EEG C4-A1", "eeg", "EEG C4-A1"),
        ("F4-M1,Cz-Oz,C3-M2", "eeg", "C3-M2"),
        ("C4,C3,M2", "eeg", "C3-M2"),
        ("M1,M1M2,Oz-Pz", "eeg", "Oz-Pz"),
        ("C4-LE,A1-AR", "eeg", "C4-LE"),
        ("EEG Pz-Oz,EEG Fpz-Cz", "eeg", "EEG Fpz-Cz"),
        ("EEG(sec),EEG", "eeg", "EEG"),
        ("ROC,LOC,A1,A2", "eog", "LOC-A2"),
        ("EOG(R),EOG(L)", "eog", "EOG(L)"),
        ("Chin1,Chin2,Chin1-Chin2", "chin_emg", "Chin1-Chin2"),
        ("L Chin,R Chin", "chin_emg", "L Chin-R Chin"),
        ("EMG1,EMG2,EMG3", "chin_emg", "EMG1-EMG2"),
        ("EMG1,EMG2", "chin_emg", "EMG1"),
        ("EMG,Chin", "chin_emg", "Chin"),
    ],
)
def test_the_best_derivation_for_staging_comes_first(night, labels, kind, best):
    assert candidates(night(labels), ChannelType(kind))[0].name == best


@pytest.mark.parametrize(
    ("labels", "montage"),
    [
        ("ECG,Chin,C3,C4,F3,F4,O1,O2,M1,M2,E1,E2,SpO2", "E1-M2,E2-M2,F4-M1,C4-M1,O2-M1,Chin,ECG"),
        ("O1-A2,C4-A1,C3-A2,F3-A2,ROC-A1,LOC-A2", "LOC-A2,ROC-A1,F3-A2,C4-A1,O1-A2"),
        ("C3,C4,A1,A2", "C4-A1,C3-A2"),
        ("EEG 1,EEG 2,EEG 3,EEG 4", "EEG 1,EEG 2,EEG 3"),
        ("Light,Flow,SpO2", "Flow,SpO2,Light"),
    ],
)
def test_the_default_montage_is_the_usual_one_as_far_as_it_exists(night, labels, montage):
    assert ",".join(derivation.name for derivation in default_montage(night(labels))) == montage


def test_a_channel_whose_type_was_changed_is_a_candidate(night):
    changed = night("Aux,SpO2").with_types({"Aux": ChannelType.EEG})
    assert candidates(changed, ChannelType.EEG) == [Derivation("Aux")]


def test_the_region_is_that_of_the_first_scalp_electrode():
    labels = ["EEG Fpz-Cz", "C4A1", "M1-C4", "EEG Pz-Oz", "T3-A2", "EEG"]
    regions = [region(Derivation(label)) for label in labels]
    assert regions == ["frontal", "central", "central", "occipital", None, None]


@pytest.mark.parametrize(
    ("labels", "text", "expected"),
    [
        ("C4,M1,C4-M1", "c4-m1", Derivation("C4-M1")),
        ("C4,M1", "C4 - m1", Derivation("C4", "M1")),
        ("EEG C4-Ref,EEG A1-Ref", "EEG C4-Ref-EEG A1-Ref", Derivation("EEG C4-Ref", "EEG A1-Ref")),
        ("EEG C4-Ref,EEG A1-Ref", "C4-M1", Derivation("EEG C4-Ref", "EEG A1-Ref")),
        ("EEG C4-A1", "C4-M1", Derivation("EEG C4-A1")),
    ],
)
def test_a_derivation_is_found_by_its_name(night, labels, text, expected):
    assert parse_derivation(night(labels), text) == expected


@pytest.mark.parametrize("text", ["C3", "C4-M2", "C4-nonsense", "C4-C4", ""])
def test_a_derivation_that_cannot_be_made_is_refused(night, text):
    with pytest.raises(SleepviewerError, match="Choose"):
        parse_derivation(night("C4,M1"), text)


def test_a_derivation_is_the_difference_of_its_channels(night):
    pair = night("C4,M1")
    np.testing.assert_array_equal(Derivation("C4", "M1").read(pair), pair.read("C4") - pair.read("M1"))
