"""The current epoch: its number, time, stage and the model's probabilities."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sleepviewer.gui import theme
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.traces.page import CENTRED, LEFT
from sleepviewer.gui.traces.paper import stage_brush
from sleepviewer.gui.wording import epoch_marks, percent
from sleepviewer.scoring.stages import EPOCH_S, STAGES, Stage

CHIP = 60
BARS_HEIGHT = 54
GAP = 4  # as between the stage buttons, which stand under the bars


class StageCard(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.lines: list[str] = []
        self.setFixedHeight(CHIP + 8 + BARS_HEIGHT)
        self.setAccessibleName("Current epoch")
        for signal in (desk.night_changed, desk.moved, desk.review_changed, desk.options_changed):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        desk, cursor = self._desk, self._desk.cursor
        self.lines = []
        if desk.has_epochs:
            selection = cursor.selection
            title = f"Epoch {cursor.epoch + 1} / {cursor.n_epochs}"
            if len(selection) > 1:
                title = f"Epochs {selection[0] + 1}–{selection[-1] + 1}"
            stage, source, *flags = epoch_marks(desk, cursor.epoch)
            self.lines = [stage, title, "  ".join([desk.clock(cursor.epoch * EPOCH_S), *flags]), source]
        self.setAccessibleDescription(", ".join(self.lines))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.lines:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_heading(painter)
            self._paint_bars(painter)

    def _paint_heading(self, painter: QPainter) -> None:
        desk, epoch = self._desk, self._desk.cursor.epoch
        stage, reviewed = Stage(desk.review.stages[epoch]), desk.review.reviewed[epoch]
        chip = QRectF(1, 1, CHIP - 2, CHIP - 2)
        painter.setPen(theme.stage_colour(stage))
        painter.setBrush(stage_brush(stage, reviewed))
        painter.drawRoundedRect(chip, 6, 6)
        painter.setFont(theme.font(2.1, bold=True))
        painter.setPen(theme.ink_on(stage) if reviewed else QColor(desk.theme.ink))
        painter.drawText(chip, CENTRED, self.lines[0])
        for place, text in enumerate(self.lines[1:]):
            painter.setFont(theme.font(1.25, bold=True) if place == 0 else theme.font())
            painter.setPen(QColor(desk.theme.muted if place == 1 else desk.theme.ink))
            area = QRectF(CHIP + 10, place * CHIP / 3, self.width() - CHIP - 10, CHIP / 3)
            shortened = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(area.width()))
            painter.drawText(area, LEFT, shortened)

    def _paint_bars(self, painter: QPainter) -> None:
        shares = self._desk.review.shown_estimate[self._desk.cursor.epoch]
        if np.isnan(shares[0]):
            return
        width = (self.width() + GAP) / len(STAGES)
        painter.setFont(theme.font(0.85))
        painter.setPen(QColor(self._desk.theme.muted))
        for stage, share in zip(STAGES, shares.tolist(), strict=True):
            height = max(1.5, share * (BARS_HEIGHT - 16))
            bar = QRectF(stage * width, self.height() - height, width - GAP, height)
            painter.fillRect(bar, theme.stage_colour(stage))
            painter.drawText(QRectF(bar.left(), bar.top() - 16, bar.width(), 16), CENTRED, percent(share))
