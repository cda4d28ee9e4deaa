"""Read a hypnogram file onto the open night, asking what the file leaves open."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from sleepviewer.formats.choices import Ambiguous
from sleepviewer.formats.table_of_formats import read_hypnogram
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.widgets import Dialog, label
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.workflow.import_readings import answer_text
from sleepviewer.workflow.importing import fitted


def read_for_night(
    desk: Desk,
    parent: QWidget,
    path: Path,
    done: Callable[[Hypnogram], object],
    failed: Callable[[Exception], object],
    **answers: Any,
) -> None:
    """The notices of the hypnogram that `done` gets say where it did not fit the night."""
    night = desk.recording

    def read() -> Hypnogram:
        hypnogram = read_hypnogram(path, **answers)
        aligned = fitted(hypnogram, night)
        doubt = ("Check that it is of this night.",) * aligned.doubtful
        return replace(aligned.hypnogram, notices=(*hypnogram.notices, *aligned.mismatch, *doubt))

    def ask_or_fail(error: Exception) -> None:
        if not isinstance(error, Ambiguous):
            failed(error)
            return
        option = error.option

        def answered(answer: str) -> None:
            given = answers | {option: float(answer) if option == "epoch_s" else answer}
            read_for_night(desk, parent, path, done, failed, **given)

        Reading(parent, path, error, answered).open()

    job = desk.jobs.start(lambda _: read(), done, title=f"Reading {path.name}", failed=ask_or_fail)
    parent.destroyed.connect(lambda: setattr(job, "cancelled", True))


class Reading(Dialog):
    def __init__(
        self, parent: QWidget, path: Path, doubt: Ambiguous, answered: Callable[[str], object]
    ) -> None:
        super().__init__(parent, path.name)
        self.answers = QComboBox()
        self.answers.setAccessibleName(doubt.question)
        for answer in doubt.answers:
            self.answers.addItem(answer_text(doubt.option, answer), answer)
        self.accepted.connect(lambda: answered(self.answers.currentData()))
        self.lay_out(label(doubt.question, wrap=True), self.answers)
