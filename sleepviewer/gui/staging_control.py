"""Stage the open night in the background."""

import threading

from PySide6.QtCore import QObject, QTimer

from sleepviewer.errors import SleepviewerError
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.jobs import Job
from sleepviewer.gui.notices import Notice
from sleepviewer.progress import Progress
from sleepviewer.scoring.prediction import Prediction

TITLE = "Staging"


def stage_on_opening(desk: Desk, parent: QObject) -> None:
    """From now on, stage each night that needs it, once its first page is drawn."""

    desk.night_changed.connect(lambda: QTimer.singleShot(0, parent, lambda: stage_if_needed(desk)))


def stage_if_needed(desk: Desk) -> None:
    if desk.night and desk.night.needs_staging:
        start_staging(desk)


def start_staging(desk: Desk) -> None:
    desk.review.require_open()
    for running in list(desk.jobs.threads):
        if running.title == TITLE:
            running.cancel()
    desk.notices.withdraw(TITLE)
    recording, choices = desk.recording, desk.open_night.staging_choices
    has_final = not desk.open_night.needs_staging
    named = threading.Event()

    def work(progress: Progress) -> Prediction:
        from sleepviewer.staging.channels import pick_channels
        from sleepviewer.staging.stager import stage

        channels = pick_channels(recording, **choices)
        return stage(recording, channels, progress=progress, on_provisional=None if has_final else early)

    def early(prediction: Prediction) -> None:
        named.wait()  # a quick worker can get here before `job` is assigned
        job.deliver(show, prediction)

    def show(prediction: Prediction) -> None:
        with desk.editing() as review:
            # Another window may have signed it off, or finished staging it, meanwhile.
            if review.signed_off or (prediction.provisional and not desk.open_night.needs_staging):
                return
            review.accept(prediction, on_screen=desk.cursor.selection)
        if prediction.notices and not prediction.provisional:
            desk.notices.post(Notice(" ".join(prediction.notices)), TITLE)

    def failed(error: Exception) -> None:
        if isinstance(error, SleepviewerError):
            offer = ("Channels…", choose_channels) if desk.has_epochs else None
            desk.notices.post(Notice(str(error), problem=True, offer=offer), TITLE)
        else:
            desk.report(error)

    def choose_channels() -> None:
        from sleepviewer.gui.dialogs.channels import show_channels

        show_channels(desk)

    job: Job = desk.jobs.start(work, show, title=TITLE, failed=failed)
    named.set()
