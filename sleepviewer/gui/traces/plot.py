"""The traces themselves: one recycled curve per row, given only the visible points."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRect, QRectF, Signal
from PySide6.QtGui import QColor, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene

from sleepviewer.dsp.drawing import clipped, decimated
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.traces import overlays, paper
from sleepviewer.gui.traces.page import Page, Row
from sleepviewer.gui.traces.reader import PageReader

Layer = Callable[[QPainter, Page, Desk], None]
UNDER = (paper.paint_grid, paper.paint_guides, paper.paint_gaps, overlays.paint_detections)
OVER = (
    paper.paint_focus,
    overlays.paint_events,
    paper.paint_stages,
    paper.paint_clock,
    overlays.paint_caliper,
)


class TracePlot(pg.GraphicsView):
    """Scene coordinates are pixels, so that curves and painted layers share one geometry."""

    resized = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(background=None)
        self._desk = desk
        self.page: Page | None = None
        self.curves: list[pg.PlotCurveItem] = []
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.clip_marks = self._new_curve()
        self.clip_marks.setZValue(1)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setAcceptDrops(False)
        self.setAccessibleName("Traces")

    def draw(self, page: Page, reader: PageReader) -> None:
        self.page = page
        self.curves += [self._new_curve() for _ in range(len(page.rows) - len(self.curves))]
        for curve in (*self.curves, self.clip_marks):
            curve.hide()  # so that a read that fails leaves no older page behind
        marks = [self._draw_row(curve, row, page, reader) for curve, row in zip(self.curves, page.rows)]  # noqa: B905
        x, y = np.concatenate([np.empty((2, 0)), *marks], axis=1)
        if len(x):
            self.clip_marks.setData(x, y, connect="pairs", pen=pg.mkPen(self._desk.theme.alert, width=3))
            self.clip_marks.show()
        self.viewport().update()

    def _draw_row(self, curve: pg.PlotCurveItem, row: Row, page: Page, reader: PageReader) -> np.ndarray:
        """Returns the ends of a short dash for each clipped point."""
        samples, first_s, rate = reader.samples(row, page.start_s, page.stop_s)
        positions, values = decimated(samples, max(1, round(page.width * self.devicePixelRatioF())))
        values, beyond = clipped(values, row.clip_limit)
        x = page.x(first_s) + positions * (page.pixels_per_s / rate)
        y = np.clip(row.y(values), -page.height, 2 * page.height).astype(float)
        whole = bool(np.isfinite(y).all())
        colour = row.trace.colour or self._desk.theme.ink
        if curve.opts["pen"].color() != QColor(colour):
            curve.setPen(pg.mkPen(colour))
        curve.setData(x, y, connect="all" if whole else "finite", skipFiniteCheck=whole)
        curve.setVisible(bool(np.isfinite(y).any()))
        reach = max(1.0, page.pixels_per_s / rate / 2)
        return np.stack([(x[beyond, None] + [-reach, reach]).ravel(), y[beyond].repeat(2)])

    def _new_curve(self) -> pg.PlotCurveItem:
        curve = pg.PlotCurveItem(antialias=False)
        curve.setSegmentedLineMode("on")
        self.scene().addItem(curve)
        return curve

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, QColor(self._desk.theme.paper))
        self._paint(painter, UNDER)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        self._paint(painter, OVER)

    def _paint(self, painter: QPainter, layers: tuple[Layer, ...]) -> None:
        if self.page and self._desk.night:
            for layer in layers:
                painter.save()
                layer(painter, self.page, self._desk)
                painter.restore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resized.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the window moves through the night
