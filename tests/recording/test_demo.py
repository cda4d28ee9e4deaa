import numpy as np
import pytest

from sleepviewer.recording.demo import write_demo
from sleepviewer.recording.demo.course import plan_night
from sleepviewer.recording.montage import default_montage
from sleepviewer.recording.opening import open_recording
from sleepviewer.scoring.stages import STAGES, Stage


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.edf"
    stages = write_demo(path, hours=1)
    return open_recording(path), stages


def test_the_demo_is_a_clean_psg_marked_as_synthetic(demo):
    night, stages = demo
    assert (night.synthetic, night.warnings, night.n_epochs) == (True, (), len(stages))
    names = [derivation.name for derivation in default_montage(night)]
    assert names == ["E1-M2", "E2-M2", "F4-M1", "C4-M1", "O2-M1", "Chin", "ECG"]


def test_the_seed_decides_the_night(tmp_path):
    def content(seed):
        write_demo(tmp_path / "demo.edf", hours=0.05, seed=seed)
        return (tmp_path / "demo.edf").read_bytes()

    assert content(1) == content(1) != content(2)


@pytest.mark.parametrize("n_epochs", [30, 60, 120, 960])
def test_even_a_short_night_has_every_stage(n_epochs):
    for seed in range(10):
        stages = plan_night(n_epochs, np.random.default_rng(seed)).stages
        assert (set(stages), len(stages)) == (set(STAGES), n_epochs)


def test_deep_sleep_comes_early_and_rem_late():
    early, late = plan_night(960, np.random.default_rng(0)).stages.reshape(2, -1)
    assert (early == Stage.N3).sum() > 2 * (late == Stage.N3).sum()
    assert (late == Stage.R).sum() > 1.5 * (early == Stage.R).sum()


@pytest.mark.parametrize(
    ("label", "band", "pick", "stage"),
    [
        ("O2-M1", (8, 12), np.argmax, Stage.W),
        ("C4-M1", (12.5, 15), np.argmax, Stage.N2),
        ("F4-M1", (0.5, 2), np.argmax, Stage.N3),
        ("Chin", (10, 100), np.argmin, Stage.R),
    ],
)
def test_each_stage_has_its_hallmark(demo, label, band, pick, stage):
    night, stages = demo
    spectra = np.abs(np.fft.rfft(night.read(label).reshape(len(stages), -1))) ** 2
    power = spectra[:, round(30 * band[0]) : round(30 * band[1])].sum(axis=1)
    assert pick([np.median(power[stages == each]) for each in STAGES]) == stage
