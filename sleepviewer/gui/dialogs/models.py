"""The lab's models: use, roll back, export and import them."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFrame, QScrollArea
from shiboken6 import isValid

from sleepviewer.errors import SleepviewerError
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.choose_file import choose_file
from sleepviewer.gui.dialogs.model_report import model_report
from sleepviewer.gui.notices import Notice
from sleepviewer.gui.staging_control import start_staging
from sleepviewer.gui.tables import Table
from sleepviewer.gui.widgets import Dialog, button, label, row
from sleepviewer.staging import lab_models
from sleepviewer.staging.model_exchange import SUFFIX, export_model, import_model
from sleepviewer.workflow import model_text

FILTERS = [f"Sleepviewer model (*{SUFFIX})"]


class ModelsDialog(Dialog):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.window, "Models")
        self._desk = desk
        self._listed: list[lab_models.Listed] = []
        self.table = Table("Models", ["Model", "State", "Recipe", "Trained", "Learnt from"], stretching=4)
        self.table.setMaximumHeight(190)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self.table.doubleClicked.connect(self._use)
        self.report = QScrollArea(widgetResizable=True)
        self.report.setFrameShape(QFrame.Shape.NoFrame)
        self.message = label(bold=True, wrap=True)
        self._use_button = button("&Use", self._use)
        self._export_button = button("&Export…", self._ask_where)
        buttons = row(
            self._use_button,
            button("&Roll back", lambda: self._change(lab_models.roll_back)),
            None,
            self._export_button,
            button(
                "&Import…",
                lambda: choose_file(desk, "Import a model", [*FILTERS, "All files (*)"], self._import),
            ),
        )
        self.lay_out(self.table, buttons, self.message, self.report, accept=None)
        self.resize(800, 600)
        self._fill("")

    @property
    def _chosen(self) -> lab_models.Listed:
        return self._listed[self.table.currentRow()]

    def _fill(self, message: str, chosen: str | None = None) -> None:
        self._listed = lab_models.list_models()
        self.table.clearSelection()
        self.table.fill([_cells(model) for model in self._listed])
        wanted = [model.id == chosen if chosen else model.in_use for model in self._listed]
        self.table.selectRow(wanted.index(True))
        self._say(message)

    def _say(self, message: object) -> None:
        self.message.setText(str(message))
        self.message.setVisible(bool(message))

    def _show_chosen(self) -> None:
        if not self.table.selectedItems():
            return
        model = self._chosen
        self.report.setWidget(
            label(model.problem, wrap=True) if model.problem else model_report(model.training)
        )
        self._use_button.setEnabled(not model.problem)
        self._export_button.setEnabled(not model.problem)

    def _use(self) -> None:
        self._change(lambda: lab_models.use(self._chosen.id))

    def _change(self, change: Callable[[], str]) -> None:
        try:
            model_id = change()
        except SleepviewerError as error:
            self._say(error)
        else:
            self._fill(f"Nights are now staged with {model_id}. Those staged already keep their stages.")
            announce_in_use(self._desk, model_id)

    def _ask_where(self) -> None:
        model_id = self._chosen.id

        def export(path: Path, _: str) -> None:
            self._in_background("Exporting", lambda: export_model(model_id, path), f"Wrote {path}.")

        choose_file(self._desk, "Export the model", FILTERS, export, save_as=model_id + SUFFIX)

    def _import(self, path: Path, _: str) -> None:
        self._in_background(
            "Importing", lambda: import_model(path).id, "Imported. Choose Use to stage with it."
        )

    def _in_background(self, title: str, work: Callable[[], str | None], done: str) -> None:
        def failed(error: Exception) -> None:
            if isValid(self) and isinstance(error, SleepviewerError):
                self._say(error)
            else:
                self._desk.report(error)

        def finished(model_id: str | None) -> None:
            if isValid(self):
                self._fill(done, model_id or self._chosen.id)

        self._say(f"{title}…")
        self._desk.jobs.start(lambda _: work(), finished, title=title, failed=failed, for_night=False)


def _cells(model: lab_models.Listed) -> list[str]:
    states = ["in use"] * model.in_use + ["broken"] * bool(model.problem)
    training = model.training
    return [
        model.id,
        ", ".join(states),
        str(training.get("recipe", "")),
        model_text.made_on(training),
        model_text.learnt_from(training),
    ]


def announce_in_use(desk: Desk, model_id: str) -> None:
    """The open night is staged again only if the scorer asks."""

    def stage_again() -> None:
        with desk.reporting():
            start_staging(desk)

    offer = ("Stage this night again", stage_again) if desk.in_review else None
    desk.notices.post(
        Notice(f"Nights are now staged with {model_id}. Your answers stay.", offer=offer), "model"
    )


def show_models(desk: Desk) -> None:
    ModelsDialog(desk).open()
