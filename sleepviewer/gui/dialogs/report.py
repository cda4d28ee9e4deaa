"""Look over the report, and save it as a PDF."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit

from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.choose_file import choose_file
from sleepviewer.gui.notices import Notice
from sleepviewer.gui.panels.statistics import StatisticsPanel
from sleepviewer.gui.widgets import Dialog, label
from sleepviewer.progress import Progress
from sleepviewer.workflow.export import unfinished
from sleepviewer.workflow.report import Report, report_of


class ReportDialog(Dialog):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.window, "Report")
        self._desk = desk
        report = report_of(desk.review, desk.recording)
        about = QFormLayout()
        about.setVerticalSpacing(2)
        for name, text in report.about().items():
            about.addRow(label(name, muted=True), label(text, wrap=True))
        self.warning = label(unfinished(report.hypnogram), bold=True, wrap=True)
        self.warning.setHidden(not self.warning.text())
        self.with_patient = QCheckBox("Include &patient details")
        self.with_patient.toggled.connect(self._offer_patient)
        self.patient = QLineEdit(placeholderText="Left out. The file's name is printed as above.")
        self.patient.setAccessibleName("Patient details")
        self.patient.setEnabled(False)
        parts = (about, StatisticsPanel(desk), self.warning, self.with_patient, self.patient)
        self.lay_out(*parts, accept="Save as PDF…")
        self.setMinimumWidth(500)

    def _offer_patient(self, wanted: bool) -> None:
        self.patient.setEnabled(wanted)
        self.patient.setText(self._desk.recording.patient if wanted else "")
        self.patient.setFocus()

    def accept(self) -> None:
        desk, patient = self._desk, self.patient.text().strip()
        super().accept()
        choose_file(
            desk,
            "Save the report",
            ["PDF (*.pdf)"],
            lambda path, _: _save(desk, report_of(desk.review, desk.recording, patient), path),
            save_as=f"{desk.recording.path.stem}-report.pdf",
        )


def _save(desk: Desk, report: Report, path: Path) -> None:
    def write(progress: Progress) -> None:
        from sleepviewer.workflow.report_pdf import write_pdf

        progress(0.5, "Writing the report")
        write_pdf(report, path)

    def written(_: None) -> None:
        offer = ("Open it", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path)))
        desk.notices.post(Notice(f"Saved the report as {path}.", offer=offer), "report")

    desk.jobs.start(write, written, title="Writing the report", for_night=False)


def show_report(desk: Desk) -> None:
    ReportDialog(desk).open()
