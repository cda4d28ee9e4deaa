"""The current epoch, the scoring buttons, and how far the review has come."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from sleepviewer.gui import theme
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.menus import Menus
from sleepviewer.gui.panels.stage_card import GAP, StageCard
from sleepviewer.gui.widgets import column, label, row
from sleepviewer.scoring.stages import STAGES
from sleepviewer.staging.queue import errors_left

UPCOMING_SHOWN = 3
WIDTH = 280


class SidePanel(QWidget):
    def __init__(self, desk: Desk, menus: Menus) -> None:
        super().__init__()
        self._desk = desk
        self.card = StageCard(desk)
        stage_buttons = [menus.button(f"score_{stage.label}", stage.label) for stage in STAGES]
        for button in stage_buttons:
            button.setFont(theme.font(1.1, bold=True))
            button.setMinimumSize(36, 32)
        marks = [menus.button(name, name.capitalize()) for name in ("confirm", "artefact", "unsure")]
        self.upcoming = label(muted=True)
        self.progress = label(bold=True, wrap=True)
        self.setLayout(
            column(
                column(self.card, row(*stage_buttons, spacing=GAP), row(*marks, spacing=GAP), spacing=GAP),
                column(self.progress, self.upcoming, spacing=2),
                row(menus.button("queue_next", "Next to review"), menus.button("review_mode", "Review mode")),
                None,
                margin=10,
                spacing=10,
            )
        )
        for signal in (desk.night_changed, desk.moved, desk.review_changed, desk.options_changed):
            signal.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return QSize(WIDTH, 600)

    def _refresh(self) -> None:
        desk = self._desk
        if desk.night is None:
            return
        review = desk.review
        progress = f"{review.reviewed.sum()} reviewed"
        if review.model:
            progress += f", about {errors_left(review.estimate, review.answers):.0f} errors left"
        self.progress.setText(progress)
        upcoming = desk.walk.upcoming(desk.cursor.epoch)[:UPCOMING_SHOWN]
        self.upcoming.setText("Next to review: " + (", ".join(str(e + 1) for e in upcoming) or "none"))
