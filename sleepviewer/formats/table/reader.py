"""A table as a hypnogram."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import compress, groupby, pairwise

import numpy as np

from sleepviewer.formats import limits
from sleepviewer.formats.choices import Choices, Faulty, NoStages
from sleepviewer.formats.grid import SLACK_S, on_grid
from sleepviewer.formats.marks import is_mark, with_events
from sleepviewer.formats.stage_names import is_disturbance, stage_named
from sleepviewer.formats.table.cells import Kind, code, kind_of
from sleepviewer.formats.table.dialects import Dialect, dialect_of
from sleepviewer.formats.table.extras import with_extras
from sleepviewer.formats.table.headings import Role, says_automatic
from sleepviewer.formats.table.layout import Table
from sleepviewer.formats.table.sessions import one_session
from sleepviewer.formats.table.spans import with_plain_times
from sleepviewer.formats.table.splitting import Row
from sleepviewer.formats.table.stage_column import (
    WAY_OUT,
    in_place_of_a_stage,
    meanings,
    refuse_slipped_rows,
    stage_column,
    stage_rows,
)
from sleepviewer.formats.table.stretches import covered, stretches
from sleepviewer.formats.table.time_columns import time_columns
from sleepviewer.formats.table.timing import Timing
from sleepviewer.scoring.events import Event
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import EPOCH_S, Stage

_USUAL_EVENT = re.compile(
    r"arous|apn|hypop|desat|snor|spindle|limb|plm|posit|start|end|record|calib|imped", re.I
)


@dataclass
class Rows:
    """A table's rows, as stages and events in time."""

    table: Table
    column: int
    labels: list[str]
    staged: np.ndarray
    onsets: np.ndarray
    lengths: np.ndarray

    def stages_in_order(self) -> np.ndarray:
        rows = np.flatnonzero(self.staged)
        return rows[np.argsort(self.onsets[rows], kind="stable")]


def read_table(table: Table, choices: Choices) -> Hypnogram:
    dialect = dialect_of(table)
    table = with_plain_times(table)
    column = stage_column(table, choices.column)
    table = one_session(table, column, _staged(table, column), choices.session)
    refuse_slipped_rows(table, column)
    labels = table.column(column)
    stage_of, notices = _meanings(table, column, dialect, choices)
    staged = np.array([label in stage_of for label in labels]) & stage_rows(table, column)
    if not staged.any():
        raise NoStages
    timing = Timing(
        _bouts(labels, staged), dialect, choices, table, time_columns(table, column, staged), staged
    )
    timeline = timing.timeline()
    limits.check_span(np.abs(timeline.seconds[staged]).max())
    rows = Rows(table, column, labels, staged.copy(), timeline.seconds, timing.lengths(timeline.seconds))
    limits.check_span(np.nan_to_num(rows.lengths[staged]).max())
    _set_disturbances_aside(rows)
    order = rows.stages_in_order()
    onsets, ends, remarks = stretches(rows.onsets[order], rows.lengths[order], timing)
    remarks += _check_other_labels(rows, onsets, ends, until_next=bool(remarks))
    grid = on_grid(onsets, ends, np.array([stage_of[labels[row]] for row in order], dtype=np.int8))
    notices = [*table.notices, *dialect.notices, *notices, *timeline.notices, *remarks, *grid.notices]
    if timing.numbered and len(table.headings) == 1:
        notices += _skipped_lines(table)
    hypnogram = Hypnogram(grid.stages, timeline.start, timeline.start_time, notices=tuple(notices))
    of_epochs = [table.rows[order[span]] if span >= 0 else Row(0, []) for span in grid.spans]
    automatic = dialect.automatic or says_automatic(table.headings[column])
    return with_events(with_extras(hypnogram, table, of_epochs, automatic), _events(rows))


def _staged(table: Table, column: int) -> np.ndarray:
    """The rows that may be stages, before the coding is known."""
    staged = np.array(
        [kind_of(cell) is Kind.STAGE or code(cell) is not None for cell in table.column(column)]
    )
    if not (staged := staged & stage_rows(table, column)).any():
        raise NoStages
    return staged


def _meanings(
    table: Table, column: int, dialect: Dialect, choices: Choices
) -> tuple[dict[str, Stage], list[str]]:
    allowed = stage_rows(table, column)
    labels = Counter(label for label, may in zip(table.column(column), allowed, strict=True) if may)
    return meanings(labels, table.roles[column] in (Role.EVENT, Role.GROUP), dialect, choices)


def _bouts(labels: list[str], staged: np.ndarray) -> list[int]:
    return [len(list(rows)) for _, rows in groupby(compress(labels, staged))]


def _set_disturbances_aside(rows: Rows) -> None:
    """An artefact or a movement on top of a stage is an event, and so is a row with no stage at all."""
    doubtful = {label for label in set(rows.labels) if not label or is_disturbance(label)}
    weak = rows.staged & np.array([label in doubtful for label in rows.labels])
    if not weak.any() or weak.sum() == rows.staged.sum():
        return
    rows.staged &= ~weak
    order = rows.stages_in_order()
    onsets, lengths = rows.onsets[order], np.nan_to_num(rows.lengths[order])
    on_top = covered(onsets, onsets + np.maximum(lengths, 0.2), rows.onsets + 0.1)
    on_top |= covered(onsets, onsets + lengths, rows.onsets + np.nan_to_num(rows.lengths) / 2)
    brief = (rows.lengths > 0) & (rows.lengths < min(lengths.min(), EPOCH_S) / 2)
    between = ~(rows.lengths > 0) & ~_on_the_grid(rows.onsets, onsets)
    rows.staged |= weak & ~on_top & ~brief & ~between


def _on_the_grid(moments: np.ndarray, onsets: np.ndarray) -> np.ndarray:
    step = max(int(np.gcd.reduce(np.r_[np.round(onsets - onsets[0]).astype(int), EPOCH_S * 2])), 1)
    step = min(step, EPOCH_S)
    return np.abs((moments - onsets[0] + step / 2) % step - step / 2) < SLACK_S


def _check_other_labels(rows: Rows, onsets: np.ndarray, ends: np.ndarray, until_next: bool) -> list[str]:
    """A word that stands where a stage is missing is no event: it is a stage whose name is not known."""
    taken = covered(onsets, onsets + 0.2 if until_next else ends, rows.onsets + 0.1)
    whole = ~(rows.lengths > 0) | _on_the_grid(rows.lengths + onsets[0], onsets)
    near = (rows.onsets >= min(onsets[0], 0) - 4 * 3600) & _on_the_grid(rows.onsets, onsets)
    among_events = rows.table.roles[rows.column] in (Role.EVENT, Role.GROUP)
    allowed = np.array(stage_rows(rows.table, rows.column))
    suspects = [
        row
        for row in np.flatnonzero(allowed & ~rows.staged & ~taken & whole & near)
        if (label := rows.labels[row]) and stage_named(label) is None and not is_mark(label)
        if not _USUAL_EVENT.search(label) or len(rows.table.headings) == 1
    ]
    if among_events:
        suspects = [row for row in suspects if rows.lengths[row] > 0 or np.isnan(rows.lengths).all()]
    if not suspects:
        return []
    cause = in_place_of_a_stage(rows.table.rows[suspects[0]], rows.column)
    if among_events and len(suspects) < max(3, rows.staged.sum() / 50):
        return [f"{cause}. It was read as an event."]
    raise Faulty(f"{cause}. {WAY_OUT}")


def _skipped_lines(table: Table) -> list[str]:
    for above, below in pairwise(table.rows):
        if below.line > above.line + 1:
            return [f"Empty lines, from line {above.line + 1} on, were skipped and not counted as epochs."]
    return []


def _events(rows: Rows) -> list[Event]:
    events = []
    onsets, lengths = rows.onsets.tolist(), np.nan_to_num(rows.lengths).clip(0, limits.MAX_SPAN_S).tolist()
    beside = [] if rows.table.roles[rows.column] is Role.EVENT else rows.table.having(Role.EVENT)[:1]
    for index, row in enumerate(rows.table.rows):
        texts = [] if rows.staged[index] else [row[rows.column]]
        texts += [
            row[column]
            for column in beside
            if kind_of(row[column]) is Kind.TEXT or is_disturbance(row[column])
        ]
        if abs(onsets[index]) <= limits.MAX_SPAN_S:
            events += [Event(onsets[index], lengths[index], text) for text in texts if text]
    return events
