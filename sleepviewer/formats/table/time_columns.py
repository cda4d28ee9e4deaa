"""Find the columns that say when a row is: by their headings, or else by their values."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import compress, pairwise

import numpy as np

from sleepviewer.formats.table.cells import Kind, kind_of, moment, numbers, read_date
from sleepviewer.formats.table.clock_times import seconds_of
from sleepviewer.formats.table.headings import Role
from sleepviewer.formats.table.layout import Table
from sleepviewer.scoring.stages import EPOCH_S

MOST_COLUMNS_TRIED = 60
SHORTEST_EPOCH_S = 4
TELLING_CHANGES = 8  # so many changes of stage in a row are a list of bouts, and not of epochs


@dataclass
class TimeColumns:
    onsets: list[int] = field(default_factory=list)  # numbers
    clocks: list[int] = field(default_factory=list)
    epochs: list[int] = field(default_factory=list)
    dates: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    durations: list[int] = field(default_factory=list)


def values_of(table: Table, column: int) -> np.ndarray:
    return np.array(numbers(table.column(column)), dtype=float)


def usual_step(values: np.ndarray) -> float:
    steps = np.abs(np.diff(values))
    steps = np.sort(steps[steps > 0])
    return float(steps[(len(steps) - 1) // 2]) if len(steps) else 0.0


def finer_than_epochs(onsets: np.ndarray) -> bool:
    """Whether these are whole numbers that, as seconds, fit epochs of no length."""
    whole = (np.abs(onsets) < 2**31).all() and not (onsets % 1).any()
    return bool(whole and 0 < np.gcd.reduce(np.diff(onsets).astype(int)) < SHORTEST_EPOCH_S)


def time_columns(table: Table, stage_column: int, staged: np.ndarray) -> TimeColumns:
    found = TimeColumns(ends=table.having(Role.END), durations=table.having(Role.DURATION))
    sample = [table.rows[row] for row in np.flatnonzero(staged)[:200]]
    unknown = []
    for column, role in enumerate(table.roles):
        if column == stage_column or role not in (Role.ONSET, Role.EPOCH, None):
            continue
        cells = [row[column] for row in sample]
        kind = Counter(map(kind_of, cells)).most_common(1)[0][0]
        if kind is Kind.MOMENT:
            timed = any((at := moment(cell)) and at.seconds is not None for cell in cells)
            if not timed or _are_short_dates(cells):
                found.dates.append(column)
            elif len(set(cells)) > 1 or len(cells) < 3:
                found.clocks.append(column)
        elif role is None:
            unknown += [column] if kind is Kind.NUMBER else []
        elif kind in (Kind.NUMBER, Kind.TEXT) and (len(set(cells)) > 1 or len(cells) == 1):
            (found.epochs if role is Role.EPOCH else found.onsets).append(column)
    found.clocks.sort(key=lambda column: table.roles[column] is None)
    if not found.ends and len(found.clocks) == 2 and _second_ends_first(table, staged, *found.clocks):
        found.ends.append(found.clocks.pop())
    values = {column: values_of(table, column)[staged] for column in unknown[:MOST_COLUMNS_TRIED]}
    _by_values(found, table, staged, {c: v for c, v in values.items() if not np.isnan(v).any()})
    return found


def unnamed_lengths(table: Table, staged: np.ndarray) -> str | None:
    """The name of a column of unknown meaning whose values could be the lengths of bouts."""
    for column in table.having(None)[:MOST_COLUMNS_TRIED]:
        cells = [cell.lstrip("x× ") for cell in compress(table.column(column), staged)]
        if like_lengths(np.array(numbers(cells), dtype=float)):
            return table.name(column)
    return None


def like_lengths(values: np.ndarray) -> bool:
    """Whether they could be the lengths of bouts, which go up and down by whole epochs, and differ widely."""
    if len(values) <= TELLING_CHANGES or not (values > 0).all() or (values % 0.5).any():
        return False
    return bool(0.25 < (np.diff(values) < 0).mean() < 0.75 and values.max() > 5 * values.min())


def _are_short_dates(cells: list[str]) -> bool:
    """12.01.24 could be a time of day, but then it would change from row to row."""
    return len(set(cells)) <= min(2, len(cells) / 2) and all(map(read_date, cells))


def _second_ends_first(table: Table, staged: np.ndarray, first: int, second: int) -> bool:
    pairs = [(table.rows[row][first], table.rows[row][second]) for row in np.flatnonzero(staged)[:200]]
    return sum(one[1] == next_one[0] for one, next_one in pairwise(pairs)) >= len(pairs) // 2


def _by_values(found: TimeColumns, table: Table, staged: np.ndarray, values: dict[int, np.ndarray]) -> None:
    if staged.sum() < 2:
        return
    newest_first = {
        c: v[::-1] for c, v in values.items() if len(v) > TELLING_CHANGES and (np.diff(v) < 0).all()
    }
    rising = [
        c for c, v in (values | newest_first).items() if (np.diff(v) > 0).mean() > 0.7 and _counts_time(v)
    ]
    if not (found.onsets or found.clocks or found.epochs):
        counters = [column for column in rising if usual_step(values[column]) == 1]
        found.epochs += counters[:1]
        onsets = [column for column in rising if column not in counters]
        if counters and (np.diff(values[counters[0]]) == 1).all() and not _has_lengths(values, onsets):
            onsets = [
                column for column in onsets if usual_step(values[column]) in (4, 5, 10, 15, 20, EPOCH_S, 60)
            ]
        found.onsets += sorted(onsets, key=lambda column: values[column][0])[:1]
    if found.ends or found.durations:
        return
    if found.onsets:
        starts = values_of(table, found.onsets[0])[staged]
        found.ends += [c for c, v in values.items() if np.isclose(v[:-1], starts[1:]).mean() > 0.7]
    elif found.clocks:
        starts = seconds_of(map(moment, table.column(found.clocks[0])))[staged]
    else:
        lengths = [c for c, v in values.items() if (v > 0).all() and not (v % EPOCH_S).any() and np.ptp(v)]
        found.durations += [column for column in lengths if column not in rising]
        return
    steps = np.diff(starts)
    found.durations += [
        column
        for column, v in values.items()
        if column not in found.onsets and (np.isclose(v[:-1], steps).mean() > 0.7 or (v == EPOCH_S).all())
    ]


def _counts_time(values: np.ndarray) -> bool:
    """Unlike a few measurements that happen to rise."""
    steps = np.diff(values)
    return bool(np.median(steps) >= 1 or (len(steps) > 1 and np.allclose(steps, steps[0], rtol=0.05)))


def _has_lengths(values: dict[int, np.ndarray], onsets: list[int]) -> bool:
    """Whether the rows are numbered bouts, and not epochs."""
    return any(np.ptp(np.diff(values[c])) > 0 and not (values[c] % EPOCH_S).any() for c in onsets)
