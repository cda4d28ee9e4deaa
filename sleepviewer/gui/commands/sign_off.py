"""Freeze a finished night, and thaw it again."""

from sleepviewer.gui.desk import Desk
from sleepviewer.gui.staging_control import stage_if_needed
from sleepviewer.gui.widgets import Dialog, label
from sleepviewer.workflow.export import unfinished


def sign_off(desk: Desk) -> None:
    def freeze() -> None:
        with desk.reporting(), desk.editing() as review:
            review.sign_off()
            desk.said.emit("Signed off. File > Export writes the hypnogram.")

    review = desk.review
    dialog = Dialog(desk.window, "Sign off")
    dialog.lay_out(
        label(f"Sign off {desk.recording.path.name} as {review.scorer}?", bold=True, wrap=True),
        label(unfinished(review.hypnogram()) or "Every epoch has been reviewed.", wrap=True),
        label("Neither a key nor the model will change the night until it is reopened.", wrap=True),
        accept="Sign off",
    )
    dialog.setMinimumWidth(440)
    dialog.accepted.connect(freeze)
    dialog.open()


def reopen(desk: Desk) -> None:
    with desk.editing() as review:
        review.reopen()
    desk.notices.withdraw("error")
    stage_if_needed(desk)
