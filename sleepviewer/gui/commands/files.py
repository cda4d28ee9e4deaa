"""Open and close nights."""

from pathlib import Path

from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.choose_file import choose_file
from sleepviewer.recording.errors import RateNeeded
from sleepviewer.recording.opening import SUFFIXES, open_recording
from sleepviewer.workflow.night import Night

RECORDINGS = f"Recordings ({' '.join('*' + suffix for suffix in SUFFIXES)})"


def open_path(desk: Desk, path: Path, rate: float | None = None, unit: str | None = None) -> None:
    with desk.reporting():
        try:
            recording = open_recording(path, rate=rate, unit=unit)
        except RateNeeded:
            from sleepviewer.gui.dialogs.array import ArrayDialog

            ArrayDialog(desk.window, path, lambda rate, unit: open_path(desk, path, rate, unit)).open()
            return
        desk.show_night(Night(recording, desk.library))


def choose_night(desk: Desk) -> None:
    choose_file(desk, "Open a night", [RECORDINGS, "All files (*)"], lambda path, _: open_path(desk, path))


def open_demo(desk: Desk) -> None:
    from sleepviewer.workflow.demo import demo_night

    desk.jobs.start(
        lambda progress: demo_night(), lambda path: open_path(desk, path), title="Generating the demo night"
    )


def close_night(desk: Desk) -> None:
    desk.show_night(None)
