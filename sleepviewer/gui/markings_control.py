"""Fetch in the background what comes with a night: annotations, a scoring beside it, the detections."""

from PySide6.QtCore import QObject, QTimer

from sleepviewer.errors import SleepviewerError
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.notices import Notice
from sleepviewer.recording.model import Recording
from sleepviewer.scoring.edits import Kind
from sleepviewer.scoring.events import Event, is_stage, lights_in
from sleepviewer.workflow.detections import Detections, find_detections

PATIENCE_MS = 500


class MarkingsControl(QObject):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self._searched: Recording | None = None
        self._soon = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._soon.timeout.connect(self._search_when_idle)
        desk.night_changed.connect(lambda: QTimer.singleShot(0, self, self._look_around))
        for signal in (desk.night_changed, desk.display_changed):
            signal.connect(self._soon.start)

    def _look_around(self) -> None:
        desk = self._desk
        if desk.night is None:
            return
        from sleepviewer.gui.dialogs.import_hypnogram import offer_beside

        offer_beside(desk)
        recording = desk.recording

        def done(annotations: list[Event]) -> None:
            desk.markings.annotations = tuple(annotations)
            desk.markings.loaded.emit()
            self._offer_lights(*lights_in(annotations))

        # Stages in the file are another person's scoring: they are offered for import instead.
        desk.jobs.start(lambda _: [e for e in recording.read_annotations() if not is_stage(e)], done)

    def _offer_lights(self, off: float | None, on: float | None) -> None:
        desk = self._desk
        marks = {which: s for which, s in (("off", off), ("on", on)) if s and 0 < s < desk.recording.span_s}
        if not marks or desk.review.light_events() or desk.review.signed_off:
            return

        def use() -> None:
            with desk.reporting(), desk.editing() as review:
                review.edit("lights", {(Kind.LIGHTS, which): seconds for which, seconds in marks.items()})

        found = " and ".join(f"lights {which} at {desk.clock(seconds)}" for which, seconds in marks.items())
        desk.notices.post(Notice(f"The recording marks {found}.", offer=("Use for the report", use)))

    def _search_when_idle(self) -> None:
        """The detectors wait for staging and all else that the scorer is waiting for."""
        desk = self._desk
        if not desk.has_epochs or desk.recording is self._searched:
            return
        if any(job.title and job.for_night and job.active for job in desk.jobs.threads):
            self._soon.start()
            return
        recording = self._searched = desk.recording

        def done(detections: Detections) -> None:
            if desk.recording is recording:
                desk.markings.detections = detections
                desk.markings.loaded.emit()

        def failed(error: Exception) -> None:
            if isinstance(error, SleepviewerError):
                desk.notices.post(Notice(f"{error} The evidence is incomplete; scoring is not affected."))
            else:
                desk.report(error)

        desk.jobs.start(
            lambda progress: find_detections(recording, progress),
            done,
            title="Finding evidence",
            failed=failed,
        )
