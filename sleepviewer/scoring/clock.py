"""Times of the night as people write them."""

import re
from datetime import time

DAY_S = 86_400


def seconds_of_day(clock: time) -> float:
    return clock.hour * 3600 + clock.minute * 60 + clock.second + clock.microsecond / 1e6


def clock_text(start: time | None, elapsed_s: float) -> str:
    """`HH:MM:SS` by the clock, or as elapsed time where the start is not known."""
    seconds = int(elapsed_s if start is None else (seconds_of_day(start) + elapsed_s) % DAY_S)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def elapsed_at(start: time | None, text: str) -> float | None:
    """The first moment at which `clock_text` reads `text`; None if that is no time."""
    match = re.fullmatch(r"(\d{1,3})[:.h]([0-5]\d)(?:[:.]([0-5]\d))?", text.strip())
    if not match:
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    moment = hours * 3600 + minutes * 60 + seconds
    if start is None:
        return moment
    return (moment - int(seconds_of_day(start))) % DAY_S if hours < 24 else None
