import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording import source
from sleepviewer.recording.opening import open_recording
from tests.nights import Signal, eeg, write_edf, write_night


@pytest.fixture(params=["night.edf", "night.npy"])
def path(request, tmp_path):
    path = tmp_path / request.param
    write(path, seed=0)
    return path


def write(path, seed):
    if path.suffix == ".npy":
        np.save(path, eeg(600, seed=seed))
    else:
        write_night(path, ["EEG"], seconds=600, seed=seed)


@pytest.mark.parametrize(
    "mishap",
    [
        lambda path: path.unlink(),
        lambda path: path.write_bytes(path.read_bytes()[:900]),
        lambda path: write(path, 1),
    ],
    ids=["vanished", "truncated", "replaced"],
)
def test_a_file_that_goes_away_gives_an_error_until_it_is_back(path, mishap):
    night = open_recording(path, rate=100)
    expected = open_recording(path, rate=100).read("EEG", 60, 90)
    mishap(path)
    with pytest.raises(SleepviewerError, match=path.name):
        night.read("EEG", 60, 90)
    write(path, seed=0)
    np.testing.assert_array_equal(night.read("EEG", 60, 90), expected)


def test_threads_read_side_by_side(path):
    night = open_recording(path, rate=100)
    with ThreadPoolExecutor(4) as pool:
        pages = list(pool.map(lambda start: night.read("EEG", start, start + 2), range(0, 600, 2)))
    np.testing.assert_array_equal(np.concatenate(pages), night.read("EEG"))


@pytest.mark.parametrize("bdf", [False, True])
@pytest.mark.parametrize(("block", "long_row"), [(5000, 2000), (5000, 100)], ids=["blocks", "rows"])
def test_long_reads_give_the_same_samples(tmp_path, monkeypatch, block, long_row, bdf):
    monkeypatch.setattr(source, "BLOCK_BYTES", block)
    monkeypatch.setattr(source, "LONG_ROW_BYTES", long_row)
    signals = [Signal(label, eeg(120, seed=seed)) for seed, label in enumerate(["C3", "C4", "Cz"])]
    night = open_recording(write_edf(tmp_path / "a.edf", signals, bdf=bdf))
    np.testing.assert_allclose(night.read("C4", 0.37, 111.11), signals[1].values[37:11111], atol=0.01)


def test_opening_and_reading_one_channel_take_little_more_memory_than_the_channel(tmp_path):
    path = write_night(tmp_path / "long.edf", [f"EEG {n}" for n in range(20)], 1, 256, n_records=-1)
    with path.open("rb+") as file:
        file.truncate(100 * 2**20)
    tracemalloc.start()
    try:
        values = open_recording(path).read("EEG 7")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < values.nbytes + 16 * 2**20


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"epoch,stage\n1,W\n", "not a recording"), (None, "does not exist")],
)
def test_what_is_no_recording_is_refused_by_name(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "a.edf").write_bytes(content)
    with pytest.raises(SleepviewerError, match=f"a.edf.*{cause}"):
        open_recording(tmp_path / "a.edf")


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(SleepviewerError, match="folder"):
        open_recording(tmp_path)
