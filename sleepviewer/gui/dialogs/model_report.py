"""How a model was trained, and how it did against the older ones."""

from PySide6.QtWidgets import QWidget

from sleepviewer.gui.tables import Table
from sleepviewer.gui.widgets import column, label
from sleepviewer.workflow import model_text
from sleepviewer.workflow.model_text import Record


def model_report(training: Record) -> QWidget:
    comparisons = training.get("comparisons", ())
    parts: list[QWidget] = []
    if learnt := model_text.learnt_from(training):
        base = f" It builds on {training['base']}." if training.get("base") else ""
        parts.append(label(f"Learnt from {learnt}.{base} {training.get('description', '')}", wrap=True))
    for comparison in comparisons:
        parts.append(label(model_text.verdict(comparison), bold=True, wrap=True))
        parts.append(label(model_text.reasons(comparison), wrap=True))
        if rows := model_text.figure_rows(comparison):
            parts.append(_figures(rows))
    if any(isinstance(part, Table) for part in parts):
        parts.append(label(model_text.FIGURES_NOTE, muted=True, wrap=True))
    report = QWidget()
    report.setLayout(column(*parts, None, spacing=8))
    return report


def _figures(rows: list[list[str]]) -> Table:
    table = Table("Old against new", model_text.FIGURE_HEADINGS)
    table.setSelectionMode(Table.SelectionMode.NoSelection)
    table.fill(rows)
    table.setFixedHeight(table.horizontalHeader().sizeHint().height() + table.verticalHeader().length() + 4)
    return table
