"""Open and close nights."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from sleepviewer.errors import SleepviewerError
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.choose_file import choose_file
from sleepviewer.gui.notices import Notice
from sleepviewer.recording.arrays.answers import Answers, rates_text
from sleepviewer.recording.arrays.array_file import ArrayFile
from sleepviewer.recording.errors import RateNeeded
from sleepviewer.recording.model import Recording
from sleepviewer.recording.opening import SUFFIXES, as_recording, find_reader, open_file

RECORDINGS = f"Recordings ({' '.join('*' + suffix for suffix in SUFFIXES)})"
OPENING = "Opening "
RETRY_MS = 100


def open_path(desk: Desk, path: Path, answers: Answers | None = None) -> None:
    """EDF and .npy open at once; formats that take a while open in the background."""
    given = answers or Answers()

    def read() -> tuple[Recording | ArrayFile, Recording | None]:
        file = open_file(path)
        try:
            return file, as_recording(file, given)
        except RateNeeded:
            return file, None

    def show(opened: tuple[Recording | ArrayFile, Recording | None]) -> None:
        if QApplication.activeModalWidget():  # its note, sign-off or export is meant for the open night
            QTimer.singleShot(RETRY_MS, desk, lambda: desk.attempt(lambda _: show(opened)))
        else:
            _show(desk, *opened, given)

    def failed(error: Exception) -> None:
        from sleepviewer.formats.table_of_formats import looks_like_hypnogram
        from sleepviewer.gui.dialogs.import_hypnogram import open_hypnogram

        if isinstance(error, SleepviewerError) and looks_like_hypnogram(path):
            desk.attempt(lambda desk: open_hypnogram(desk, path))
        else:
            desk.report(error)

    for job in list(desk.jobs.threads):
        if job.title.startswith(OPENING):
            job.cancel()
    try:
        if find_reader(path)[1].instant:
            show(read())
        else:
            desk.jobs.start(lambda _: read(), show, title=OPENING + path.name, failed=failed)
    except Exception as error:
        failed(error)


def describe_array(desk: Desk) -> None:
    """Correct what was said of the open night's array."""
    path = desk.recording.path

    def ask(file: Recording | ArrayFile) -> None:
        if not isinstance(file, ArrayFile):
            raise SleepviewerError(f"{path.name} is not an array: it states its own rates, units and names.")
        _ask(desk, file, Answers())

    desk.jobs.start(lambda _: open_file(path), ask, title=OPENING + path.name)


def _show(desk: Desk, file: Recording | ArrayFile, recording: Recording | None, given: Answers) -> None:
    if recording:
        desk.open(recording)
    if isinstance(file, ArrayFile) and not recording:
        _ask(desk, file, given)
    elif isinstance(file, ArrayFile) and (given or file.remembered):
        _offer_change(desk)
        if given:
            file.remember(given.over(file.remembered))


def _offer_change(desk: Desk) -> None:
    rates = rates_text(tuple(dict.fromkeys(channel.rate for channel in desk.recording.channels)))
    text = f"This array is read at {rates} Hz, as you described it."
    desk.notices.post(Notice(text, offer=("Change…", lambda: describe_array(desk))), "array")
    for warning in reversed(desk.recording.warnings):  # they matter more, so they stay in front
        desk.notices.post(Notice(warning))


def _ask(desk: Desk, file: ArrayFile, given: Answers) -> None:
    from sleepviewer.gui.dialogs.array import ArrayDialog

    def answered(answers: Answers) -> None:
        with desk.reporting():
            file.remembered = Answers()  # a field that was emptied stays empty
            _show(desk, file, as_recording(file, answers), answers)
            if not answers:
                file.remember(answers)

    ArrayDialog(desk.window, file, given, answered).open()


def choose_night(desk: Desk) -> None:
    choose_file(desk, "Open a night", [RECORDINGS, "All files (*)"], lambda path, _: open_path(desk, path))


def open_demo(desk: Desk) -> None:
    from sleepviewer.workflow.demo import demo_night

    desk.jobs.start(
        lambda progress: demo_night(), lambda path: open_path(desk, path), title="Generating the demo night"
    )


def close_night(desk: Desk) -> None:
    desk.show_night(None)
