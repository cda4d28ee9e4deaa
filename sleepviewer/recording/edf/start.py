"""When an EDF recording started, as far as its header can be believed."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from sleepviewer.recording.edf.header import Header

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_ANONYMOUS_DATE = date(1985, 1, 1)  # the earliest that EDF can hold, and what anonymisers write


@dataclass(frozen=True)
class Start:
    moment: datetime | None = None
    clock: time | None = None
    warnings: tuple[str, ...] = ()


def read_start(header: Header, offset_s: float) -> Start:
    """The time of the first sample, which EDF+ puts `offset_s` after the header's whole second."""
    clock = _clock(header.time)
    if clock is None:
        return Start(warnings=(f"The start time “{header.time}” is not valid, so elapsed time is shown.",))
    long, short = _long_date(header.recording), _short_date(header.date)
    # Where they differ within a year, the long one tends to be the evening's and the short one the clock's.
    day = short if long and short and long.year == short.year else long or short
    moment = datetime.combine(day or _ANONYMOUS_DATE, clock) + timedelta(seconds=offset_s)
    if day and day != _ANONYMOUS_DATE:
        return Start(moment, moment.time())
    warnings = () if day else (f"The start date “{header.date}” is not valid and is ignored.",)
    # Midnight beside a date that is not real was blanked along with it.
    return Start(None, None if clock == time() else moment.time(), warnings)


def _three_numbers(text: str) -> tuple[int, int, int] | None:
    match = re.fullmatch(r"(\d\d?)\D+(\d\d?)\D+(\d\d?)", text) or re.fullmatch(r"(\d\d)(\d\d)(\d\d)", text)
    return (int(match[1]), int(match[2]), int(match[3])) if match else None


def _clock(text: str) -> time | None:
    numbers = _three_numbers(text) or _three_numbers(f"{text}.00")
    try:
        return time(*numbers) if numbers else None
    except ValueError:
        return None


def _short_date(text: str) -> date | None:
    if not (numbers := _three_numbers(text)):
        return None
    day, month, year = numbers
    return _date(year + (1900 if year >= 85 else 2000), month, day)


def _long_date(recording_field: str) -> date | None:
    """EDF+ repeats the date with its century."""
    pattern = rf"STARTDATE (\d\d?)-({'|'.join(_MONTHS)})-([12]\d\d\d)"
    match = re.match(pattern, recording_field.upper())
    return _date(int(match[3]), _MONTHS.index(match[2]) + 1, int(match[1])) if match else None


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None
