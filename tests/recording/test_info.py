import json

from sleepviewer.cli.info import info
from sleepviewer.recording.demo import write_demo
from tests.nights import write_edf, write_night


def test_json_has_the_documented_keys(tmp_path, capsys):
    info(write_night(tmp_path / "a.edf", seconds=90, record_s=30, onsets=[0, 30, 120]), as_json=True)
    assert json.loads(capsys.readouterr().out) == {
        "channels": [{"label": "C4-M1", "type": "eeg", "unit": "uV", "rate": 100}],
        "duration_s": 90,
        "gaps": [[60, 120]],
        "start": "2025-01-15T22:30:00",
        "synthetic": False,
        "warnings": [],
    }


def test_a_hypnogram_is_described_with_a_warning(tmp_path, capsys):
    info(write_edf(tmp_path / "a.edf", [], annotations=[(0, 30, "Sleep stage W")]), as_json=True)
    described = json.loads(capsys.readouterr().out)
    assert (described["channels"], described["duration_s"]) == ([], 0)
    assert "hypnogram" in described["warnings"][0]


def test_labels_are_printed_as_text_and_the_patient_is_not(tmp_path, capsys):
    info(write_night(tmp_path / "a.edf", ["[/bold]\x1b[2J"], patient="123 F X Surname"))
    printed = capsys.readouterr().out
    assert "[/bold]" in printed
    assert "\x1b" not in printed
    assert "Surname" not in printed


def test_the_demo_is_said_to_be_synthetic(tmp_path, capsys):
    write_demo(tmp_path / "a.edf", hours=0.05)
    info(tmp_path / "a.edf")
    assert "synthetic" in capsys.readouterr().out
