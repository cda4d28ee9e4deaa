"""What was measured in the current epoch, and how each member of the ensemble voted."""

from contextlib import suppress

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent

from sleepviewer.errors import SleepviewerError
from sleepviewer.gui import theme
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.panels.tab import Tab
from sleepviewer.gui.traces.page import LEFT, RIGHT
from sleepviewer.gui.wording import percent
from sleepviewer.scoring.stages import Stage
from sleepviewer.workflow.evidence import Evidence, Fact

PADDING = 8


class EvidencePanel(Tab):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.moved, desk.review_changed, desk.display_changed, desk.markings.loaded)
        self._evidence: Evidence | None = None
        self.sections: dict[str, list[Fact]] = {}
        self.setAccessibleName("Evidence")
        self.setToolTip("Spindles, slow waves and eye movements are found by YASA's detectors. V draws them.")

    def refresh(self) -> None:
        desk = self.desk
        if self._evidence is None or self._evidence.recording is not desk.recording:
            self._evidence = Evidence(desk.recording)
        self._evidence.detections = desk.markings.detections
        self.sections = {}
        if desk.has_epochs:
            with suppress(SleepviewerError):  # the traces say that the file cannot be read
                self.sections["Measured in this epoch"] = self._evidence.facts(desk.cursor.epoch)
            self.sections["How the models voted"] = self._votes()
        facts = [fact for section in self.sections.values() for fact in section]
        self.setAccessibleDescription("; ".join(map(": ".join, facts)))
        self.update()

    def _votes(self) -> list[Fact]:
        review = self.desk.review
        members = review.prediction.members if review.prediction and not review.blind else {}
        votes = {name: shares[self.desk.cursor.epoch] for name, shares in members.items()}
        return [
            (name, f"{Stage(shares.argmax()).label}, {percent(shares.max())}")
            for name, shares in votes.items()
            if np.isfinite(shares).all()
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self.desk.theme
        with QPainter(self) as painter:
            line = QRectF(PADDING, PADDING, self.width() - 2 * PADDING, self.fontMetrics().height() + 5)
            if not any(self.sections.values()):
                painter.setPen(QColor(colours.muted))
                painter.drawText(line, LEFT, "Nothing to measure here")
            for title, facts in self.sections.items():
                if not facts:
                    continue
                painter.setFont(theme.font(bold=True))
                painter.setPen(QColor(colours.ink))
                painter.drawText(line, LEFT, title)
                painter.setFont(theme.font())
                for name, value in facts:
                    line.translate(0, line.height())
                    painter.setPen(QColor(colours.ink))
                    room = line.width() - painter.drawText(line, RIGHT, value).width() - PADDING
                    painter.setPen(QColor(colours.muted))
                    shortened = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, int(room))
                    painter.drawText(line, LEFT, shortened)
                line.translate(0, line.height() + PADDING)
