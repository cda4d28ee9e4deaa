"""Turn a column of times of day, with or without dates, into seconds from the first stage."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

import numpy as np

from sleepviewer.formats.choices import DATE_ORDERS, Ambiguous, Unreadable
from sleepviewer.formats.table.cells import Moment
from sleepviewer.scoring.clock import DAY_S
from sleepviewer.scoring.stages import EPOCH_S

HOUR_S = 3600
SUNDAY = 6
SPREADSHEET_ZERO = date(1899, 12, 30)


@dataclass
class Timeline:
    seconds: np.ndarray  # for each row; NaN where it has none
    start_s: float | None = None  # the time of day at zero
    day: date | None = None
    notices: list[str] = field(default_factory=list)

    @property
    def start(self) -> datetime | None:
        if self.day is None or self.start_s is None:
            return None
        return datetime.combine(self.day, time()) + timedelta(seconds=self.start_s)

    @property
    def start_time(self) -> time | None:
        return time_of_day(self.start_s)


def time_of_day(seconds: float | None) -> time | None:
    return None if seconds is None else (datetime.min + timedelta(seconds=seconds % DAY_S)).time()


def seconds_of(moments: Iterable[Moment | None]) -> np.ndarray:
    return np.array([at.seconds if at else None for at in moments], dtype=float)


def from_serial(days: float | None) -> Moment | None:
    """A date and time as a spreadsheet counts them."""
    if days is None or not 0 <= days < 100_000:
        return None
    whole, seconds = divmod(round(days * DAY_S), DAY_S)
    day = SPREADSHEET_ZERO + timedelta(whole)
    return Moment(seconds, (day, day) if whole > 7 else None)


def from_digits(values: np.ndarray, staged: np.ndarray) -> list[Moment | None]:
    """Times written as 235930, if they go by epochs only when they are read that way; else none."""
    if (
        len(stages := values[staged]) < 3
        or not ((stages >= 0) & (stages < 240_000) & (stages % 100 < 60)).all()
    ):
        return []
    seconds = values // 10_000 * HOUR_S + values // 100 % 100 * 60 + values % 100
    if (np.diff(seconds[staged]) % DAY_S == EPOCH_S).mean() < 0.9:
        return []
    return [None if np.isnan(at) else Moment(at) for at in seconds.tolist()]


def clock_timeline(
    moments: list[Moment | None], staged: np.ndarray, dates: str | None, clock: bool
) -> Timeline:
    """`clock` says that even 00:00:00 is a time of day. Every row in `staged` has a time."""
    seconds = seconds_of(moments)
    zones = np.array([at.zone_s if at else 0 for at in moments])
    dated = all(at and at.days for at, is_stage in zip(moments, staged, strict=True) if is_stage)
    whole_minutes = not any(at and at.has_seconds for at in moments)
    if not dated and whole_minutes and (elapsed := _as_minutes_and_seconds(seconds, staged)) is not None:
        return Timeline(elapsed)
    seconds = seconds + _days(moments, dates) * DAY_S if dated else _across_midnight(seconds, staged)
    timeline = Timeline(seconds - zones + zones[staged][0])
    if whole_minutes:
        _restore_half_minutes(timeline, staged)
    if np.ptp(zones[staged]) == 0:
        _undo_clock_change(timeline, staged, dated)
    first_s = float(timeline.seconds[staged].min())
    if dated or clock or first_s > 2 * EPOCH_S:
        timeline.seconds -= first_s
        timeline.start_s = first_s % DAY_S
        timeline.day = date.fromordinal(int(first_s // DAY_S)) if dated else None
    timeline.seconds = timeline.seconds.round(3)
    return timeline


def one_day(at: Moment, dates: str | None) -> date | None:
    """None if there is no date, or if it can be read in two ways."""
    readings = set(filter(None, at.days or ()))
    if at.days and len(readings) > 1:
        return at.days[DATE_ORDERS.index(dates)] if dates else None
    return readings.pop() if readings else None


def _days(moments: list[Moment | None], dates: str | None) -> np.ndarray:
    readings = {}
    for index, order in enumerate(DATE_ORDERS):
        days = [at.days[index] if at and at.days else date.min for at in moments]
        if all(days):
            readings[order] = np.array(
                [day.toordinal() if day and day > date.min else np.nan for day in days]
            )
    if not readings:
        raise Unreadable(
            "Some of its dates have the day first and some the month. Write them all in one way."
        )
    # The next morning is a day later, and not a month.
    shortest = min(np.nanmax(days) - np.nanmin(days) for days in readings.values())
    readings = {order: d for order, d in readings.items() if np.nanmax(d) - np.nanmin(d) == shortest}
    first, *others = readings.values()
    if others and not np.array_equal(first, others[0], equal_nan=True):
        if dates is None:
            both = " or ".join(str(date.fromordinal(int(np.nanmin(days)))) for days in readings.values())
            raise Ambiguous("dates", f"Its date can be read as {both}.", DATE_ORDERS)
        return readings[dates]
    return first


def _as_minutes_and_seconds(seconds: np.ndarray, staged: np.ndarray) -> np.ndarray | None:
    """00:00, 00:30, 01:00 are half minutes and not half hours."""
    steps = np.diff(seconds[staged])
    return seconds / 60 if len(steps) and np.median(steps) == 60 * EPOCH_S == steps.min() else None


def _across_midnight(seconds: np.ndarray, staged: np.ndarray) -> np.ndarray:
    stages = seconds[staged]
    if stages.max() >= DAY_S + HOUR_S:
        return seconds
    steps = np.diff(stages)
    # A clock of twelve hours that says neither AM nor PM goes from 12:59 to 1:00.
    twelve = stages.max() < 13 * HOUR_S and (steps < -11 * HOUR_S).any()
    period = DAY_S // 2 if twelve else DAY_S
    stages = np.unwrap(stages, period=period)
    stages += period * (stages.min() < 0)
    earliest = stages.min() - min(HOUR_S * 3, max(period - np.ptp(stages), 0) / 2)
    result = (seconds - earliest) % period + earliest
    result[staged] = stages
    return result


def _restore_half_minutes(timeline: Timeline, staged: np.ndarray) -> None:
    """A spreadsheet that saves a table drops the seconds of its times, which leaves two rows a minute."""
    stages = timeline.seconds[staged]
    second_halves = np.r_[False, np.diff(stages) == 0]
    if second_halves.sum() < max(1, len(stages) // 2 - 1) * 0.9:
        return
    second_halves[0] = not second_halves[1]
    timeline.seconds[staged] = stages + EPOCH_S * second_halves
    timeline.notices.append(
        "Its times have no seconds. The two rows of each minute were taken as its halves."
    )


def _undo_clock_change(timeline: Timeline, staged: np.ndarray, dated: bool) -> None:
    rows = np.flatnonzero(staged)
    stages = timeline.seconds[rows]
    steps = np.diff(stages)
    usual = np.median(steps) if len(steps) > 2 else np.inf
    for index in np.flatnonzero(np.abs(steps - usual) == HOUR_S)[:1]:
        after, change_s = stages[index + 1], steps[index] - usual
        on_the_hour = after % DAY_S < 5 * HOUR_S and after % HOUR_S < usual <= 2 * EPOCH_S
        # Without a date, an hour that is skipped cannot be told from a pause.
        if on_the_hour and (
            change_s < 0 or (dated and date.fromordinal(int(after // DAY_S)).weekday() == SUNDAY)
        ):
            timeline.seconds[rows[index + 1] :] -= change_s
            timeline.notices.append("Its clock changes by an hour, which was taken for daylight saving time.")
