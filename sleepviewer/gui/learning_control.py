"""Predict the unreviewed epochs again after each answer."""

import numpy as np
from PySide6.QtCore import QObject

from sleepviewer.gui.desk import Desk, Option
from sleepviewer.workflow.learning import Learning, Lesson
from sleepviewer.workflow.staged_review import NO_EPOCHS


class LearningControl(QObject):
    """One lesson is learnt at a time. If answers came meanwhile, its result is dropped for the next."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self._learning: Learning | None = None
        self._busy = False
        desk.night_changed.connect(self._start_afresh)
        desk.review_changed.connect(self._learn)
        desk.options_changed.connect(self._follow_options)
        desk.moved.connect(self._release)

    def _start_afresh(self) -> None:
        desk = self._desk
        self._learning = Learning(desk.review, desk.option(Option.LEARNING)) if desk.has_epochs else None
        self._busy = False

    def _follow_options(self) -> None:
        desk, learning = self._desk, self._learning
        if learning is None or learning.switched_on == desk.option(Option.LEARNING):
            return
        learning.switched_on = not learning.switched_on
        if not learning.switched_on and (lesson := learning.due()):
            with desk.reporting():  # the plain prediction was asked for, so nothing is held back
                self._show(learning, lesson, lesson.learn(), NO_EPOCHS)
        self._learn()

    def _learn(self) -> None:
        desk, learning = self._desk, self._learning
        if learning is None or self._busy or (lesson := learning.due()) is None:
            return

        def done(estimate: np.ndarray) -> None:
            self._busy = False
            self._show(learning, lesson, estimate, desk.cursor.selection)

        def failed(error: Exception) -> None:
            self._learning = None  # or each answer would raise it again
            desk.report(error)

        self._busy = True
        desk.jobs.start(lambda _: lesson.learn(), done, failed=failed)

    def _show(self, learning: Learning, lesson: Lesson, estimate: np.ndarray, on_screen: range) -> None:
        """Leaving the block announces a change, which starts whichever lesson is due by then."""
        with self._desk.editing():
            if lesson == learning.due():
                self._desk.relearnt = learning.show(lesson, estimate, on_screen)

    def _release(self) -> None:
        desk, learning = self._desk, self._learning
        if learning and learning.holds_back(desk.cursor.selection):
            with desk.reporting(), desk.editing():
                desk.relearnt = sorted({*desk.relearnt, *learning.release(desk.cursor.selection)})
