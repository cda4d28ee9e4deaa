"""When each row starts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sleepviewer.formats.choices import Faulty, quoted
from sleepviewer.formats.table.cells import Kind, Moment, kind_of, moment, number, read_date
from sleepviewer.formats.table.clock_times import (
    Timeline,
    clock_timeline,
    from_digits,
    from_serial,
    one_day,
    seconds_of,
)
from sleepviewer.formats.table.headings import counts_epochs, unit_of
from sleepviewer.formats.table.layout import Table
from sleepviewer.formats.table.pace import Pace
from sleepviewer.formats.table.time_columns import (
    TimeColumns,
    unnamed_lengths,
    usual_step,
    values_of,
)
from sleepviewer.formats.words import fold
from sleepviewer.scoring.clock import DAY_S
from sleepviewer.scoring.stages import EPOCH_S

UNIX_TIME_FROM = 1e8
SERIAL_STEP_BELOW = 0.005  # of a day


@dataclass
class Timing(Pace):
    table: Table
    columns: TimeColumns
    staged: np.ndarray  # which rows hold a stage
    unit_s: float = 1.0  # of numbers whose heading names none
    numbered: bool = False  # the onsets come from epoch numbers, or from the order of the rows

    def timeline(self) -> Timeline:
        """From the best column that is complete."""
        failures = []
        for read in self._readings():
            try:
                timeline = read()
            except _Incomplete as failure:
                failures.append(failure)
            else:
                return self._with_start(timeline)
        if failures:
            raise failures[0]
        return self._with_start(self._in_order())

    def lengths(self, onsets: np.ndarray) -> np.ndarray:
        """The seconds that each row says it lasts; NaN where it does not say."""
        if self.columns.durations:
            lengths = self._durations(self.columns.durations[0])
            if not (self.columns.ends and np.isnan(lengths[self.staged]).all()):
                return self._reaching_the_next(onsets, lengths)
        if not self.columns.ends:
            return np.full(len(onsets), np.nan)
        lengths = self._until_end(onsets)
        gaps = np.diff(onsets[self.staged]) - lengths[self.staged][:-1]
        ends_name_last_epoch = self.lists_bouts and (gaps == self.epoch_s).mean() > 0.9
        return lengths + self.epoch_s * ends_name_last_epoch

    def _reaching_the_next(self, onsets: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """Stages that fill a sliver of their time are in another unit, or are markers of one sample."""
        steps, stated = np.diff(onsets[self.staged]), lengths[self.staged]
        if not len(steps):
            return lengths
        for unit_s in () if self._unit(self.columns.durations[0]) else (EPOCH_S, 60, 0.001):
            if np.isclose(stated[:-1] * unit_s, steps, rtol=0.01).mean() > 0.9:
                return lengths * unit_s
        markers = (stated <= 1).all() and usual_step(onsets[self.staged]) >= 4
        return np.where(self.staged, 0, lengths) if markers else lengths

    def _readings(self) -> Iterator[Callable[[], Timeline]]:
        columns = self.columns
        stated = [column for column in columns.onsets if self._unit(column)]
        exact = [
            column for column in columns.clocks if any(at and at.has_seconds for at in self._moments(column))
        ]
        yield from (partial(self._from_numbers, column) for column in stated)
        yield from (partial(self._from_clock, column) for column in exact)
        yield from (partial(self._from_numbers, column) for column in columns.onsets if column not in stated)
        yield from (partial(self._from_epochs, column) for column in columns.epochs)
        yield from (partial(self._from_clock, column) for column in columns.clocks if column not in exact)

    def _unit(self, column: int) -> float | None:
        heading = self.table.headings[column]
        return self.epoch_s if counts_epochs(heading) else unit_of(heading)

    def _scaled(self, column: int) -> np.ndarray:
        """A unit beside a number counts, and not the heading's as well."""
        with_unit = np.array([cell[-1:].isalpha() for cell in self.table.column(column)])
        return values_of(self.table, column) * np.where(with_unit, 1, self._unit(column) or self.unit_s)

    def _complete(self, column: int, values: np.ndarray) -> np.ndarray:
        missing = np.flatnonzero(self.staged & ~np.isfinite(values))
        if len(missing):
            row = self.table.rows[missing[0]]
            raise _Incomplete(
                f"Line {row.line} has {quoted(row[column])} in column {quoted(self.table.name(column))}, "
                "where a time or a number belongs. Correct it."
            )
        return values

    def _from_numbers(self, column: int) -> Timeline:
        values = self._complete(column, values_of(self.table, column))
        stages = values[self.staged]
        step = usual_step(stages)
        notices: list[str] = []
        if not self._unit(column) and 0 < step < SERIAL_STEP_BELOW:
            self.unit_s = DAY_S
            return self._clock([from_serial(number(cell)) for cell in self.table.column(column)], column)
        if not self._unit(column) and (moments := from_digits(values, self.staged)):
            return self._clock(moments, column)
        if not self._unit(column) and step:
            self.unit_s, notices = self.guess_unit(step, stages)
        seconds = self._scaled(column)
        if self.unit_s == self.epoch_s and stages.min() == 1 and (step == 1 or self.lists_bouts):  # from 1
            seconds -= self.epoch_s
        if (first_s := seconds[self.staged].min()) > UNIX_TIME_FROM:
            seconds -= first_s
            notices.append(
                "Its times are counted from a date in an unknown time zone, so its start is not used."
            )
        return Timeline(seconds.round(3), notices=notices)

    def _from_epochs(self, column: int) -> Timeline:
        epochs = self._complete(column, values_of(self.table, column))
        if self.repeats and usual_step(epochs[self.staged]) == self.epoch_s:
            return Timeline(epochs)  # seconds, whatever the heading says
        if self.columns.durations and (np.diff(epochs[self.staged]) == 1).all():
            lengths = self._durations(self.columns.durations[0])[self.staged]
            if (lengths > 0).all() and epochs[self.staged][0] <= 1:  # bouts, or epochs of another length
                return self._in_order()
        if (np.diff(epochs[self.staged]) == 1).all():
            self._refuse_unnamed_lengths()
        self.numbered = True
        first, notices = epochs[self.staged].min(), []
        if first > 1 and self.table.roles[column] is None:
            name = quoted(self.table.name(column))
            notices.append(f"Column {name} was taken for epoch numbers, which start at {first:g}.")
        return Timeline((epochs - min(1, first)) * self.epoch_s, notices=notices)

    def _moments(self, column: int) -> list[Moment | None]:
        moments = [moment(cell) for cell in self.table.column(column)]
        if not self.columns.dates:
            return moments
        days = (read_date(fold(cell)) for cell in self.table.column(self.columns.dates[0]))
        return [
            replace(at, days=at.days or day) if at and day else at
            for at, day in zip(moments, days, strict=True)
        ]

    def _from_clock(self, column: int) -> Timeline:
        moments = self._moments(column)
        days = {at.days for at in moments if at}
        if self.columns.dates and len(days) == 1:  # the night's date on every row, after midnight too
            timeline = self._clock([at and replace(at, days=None) for at in moments], column, is_clock=True)
            return self._dated(timeline, Moment(None, days.pop()))
        return self._clock(moments, column)

    def _clock(self, moments: list[Moment | None], column: int, is_clock: bool = False) -> Timeline:
        self._complete(column, seconds_of(moments))
        heading = self.table.headings[column].lower()
        timeline = clock_timeline(moments, self.staged, self.choices.dates, is_clock or "clock" in heading)
        if "elapsed" in heading and timeline.start_s:
            return Timeline(timeline.seconds + timeline.start_s)
        return timeline

    def _in_order(self) -> Timeline:
        if self.columns.durations:
            column = self.columns.durations[0]
            lengths = np.where(self.staged, self._complete(column, self._durations(column)), 0)
            if not self.columns.ends:
                ends, notices = np.cumsum(lengths), list[str]()
                if self.lists_bouts and not self._unit(column) and np.ptp(lengths[self.staged]):
                    self.unit_s, notices = self.guess_unit(usual_step(ends), ends[self.staged])
                return Timeline((ends - lengths) * self.unit_s, notices=notices)
        if self.columns.ends:
            self.dialect.times_are_ends = True
            return self._from_numbers(self.columns.ends.pop(0))
        self._refuse_unnamed_lengths()
        self.numbered = True
        return Timeline(np.arange(len(self.staged), dtype=float) * self.epoch_s)

    def _refuse_unnamed_lengths(self) -> None:
        if self.lists_bouts and (name := unnamed_lengths(self.table, self.staged)):
            raise Faulty(
                f"It seems to list bouts, but does not say what column {quoted(name)} counts. "
                "Head that column “number of epochs” or “duration (min)”, say, or remove it."
            )

    def _with_start(self, timeline: Timeline) -> Timeline:
        """Onsets that are numbers get their time of day from a second column, or from the lines above."""
        first = int(np.where(self.staged, timeline.seconds, np.inf).argmin())
        above = self.dialect.start
        for column in self.columns.clocks if timeline.start_s is None else ():
            at = self._moments(column)[first]
            if at and at.seconds is not None:
                start_s = at.seconds - timeline.seconds[first]
                if at.days or abs(start_s) > EPOCH_S or "clock" in self.table.headings[column].lower():
                    timeline.start_s = start_s + EPOCH_S * self._starts_on_half_minute(column)
                    above = at if at.days else above
                    break
        if above and timeline.start_s is None:
            timeline.start_s = above.seconds
        return self._dated(timeline, above) if above and timeline.day is None else timeline

    def _starts_on_half_minute(self, column: int) -> bool:
        """Where the seconds were dropped, the first minute then has one row only."""
        cells = self.table.column(column)[:3]
        return len(cells) == 3 and cells[0] != cells[1] == cells[2] and self.epoch_s == EPOCH_S

    def _dated(self, timeline: Timeline, at: Moment) -> Timeline:
        if at.days and timeline.start_s is not None:
            timeline.day = one_day(at, self.choices.dates)
            if timeline.day is None:
                timeline.notices.append(
                    "Its date can be read in two ways and is not used. --dates says which."
                )
            elif (
                at.seconds is not None and timeline.start_s < at.seconds - DAY_S / 2 and timeline.start_s >= 0
            ):
                timeline.start_s += DAY_S  # the first stage is after midnight
        return timeline

    def _durations(self, column: int) -> np.ndarray:
        lengths = self._scaled(column)
        for row, cell in enumerate(self.table.column(column)):
            if kind_of(cell) is Kind.MOMENT and (at := moment(cell)) and at.seconds is not None:
                lengths[row] = at.seconds / (1 if at.has_seconds else 60)
        if (
            self.unit_s != 1
            and not self._unit(column)
            and (lengths[self.staged] == EPOCH_S * self.unit_s).all()
        ):
            lengths /= self.unit_s  # seconds, beside onsets in another unit
        return lengths.round(3)

    def _until_end(self, onsets: np.ndarray) -> np.ndarray:
        end, columns = self.columns.ends[0], self.columns
        if any(kind_of(cell) is Kind.MOMENT for cell in self.table.column(end)) and columns.clocks:
            starts, ends = (
                seconds_of(map(moment, self.table.column(column))) for column in (columns.clocks[0], end)
            )
            exact = any(at and at.has_seconds for at in map(moment, self.table.column(end)))
            return (ends - starts) % DAY_S if exact or not self.repeats else np.full(len(onsets), np.nan)
        if self.numbered and counts_epochs(self.table.headings[end]) and columns.epochs:
            firsts, lasts = values_of(self.table, columns.epochs[0]), values_of(self.table, end)
            exclusive = len(firsts) > 1 and (lasts[:-1] == firsts[1:]).mean() > 0.5
            return (lasts - firsts + (not exclusive)) * self.epoch_s
        if columns.onsets and self._unit(end) in (None, self._unit(columns.onsets[0])):
            start = columns.onsets[0]
            lengths = values_of(self.table, end) - values_of(self.table, start)
            return (lengths * (self._unit(start) or self.unit_s)).round(3)
        return self._scaled(end) - onsets


class _Incomplete(Faulty):
    """Another column may have what this one lacks."""
