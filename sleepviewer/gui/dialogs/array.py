"""Ask what an array file does not say about itself."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from sleepviewer.gui.widgets import Dialog, label

UNITS = {"Not known": None, "µV": "uV", "mV": "mV", "V": "V"}


class ArrayDialog(Dialog):
    def __init__(self, parent: QWidget, path: Path, answered: Callable[[float, str | None], None]) -> None:
        super().__init__(parent, "Open an array")
        self.rate = QDoubleSpinBox(maximum=100_000, decimals=3, suffix=" Hz")
        self.unit = QComboBox()
        self.unit.addItems(list(UNITS))
        form = QFormLayout()
        form.addRow("Sampling &rate", self.rate)
        form.addRow("&Unit", self.unit)
        self.lay_out(label(f"{path.name} does not say how it was sampled.", wrap=True), form, accept="Open")
        self.accept_button.setEnabled(False)
        self.rate.valueChanged.connect(lambda rate: self.accept_button.setEnabled(rate > 0))
        self.rate.selectAll()
        self.accepted.connect(lambda: answered(self.rate.value(), UNITS[self.unit.currentText()]))
