"""The largest hypnogram that is read. All limits are well above real use."""

from sleepviewer.formats.choices import Unreadable
from sleepviewer.recording.limits import MAX_DAYS
from sleepviewer.scoring.clock import DAY_S

MAX_BYTES = 100 * 10**6
MAX_ROWS = 700_000  # a week with a row each second
MAX_LINES = 3_000_000  # JSON and XML take several for each row
MAX_COLUMNS = 25_000  # a week of epochs side by side
MAX_CELLS = 5_000_000
MAX_SPAN_S = MAX_DAYS * DAY_S

_WAY_OUT = "Check that it is a hypnogram, and export one night at a time."


def check_size(n_bytes: int) -> None:
    if n_bytes > MAX_BYTES:
        raise Unreadable(
            f"It holds {n_bytes / 1e6:,.1f} MB, and the limit is {MAX_BYTES // 10**6} MB. {_WAY_OUT}"
        )


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise Unreadable(f"It has more than {limit:,} {things}, which is the limit. {_WAY_OUT}")


def check_span(span_s: float) -> None:
    if not abs(span_s) <= MAX_SPAN_S:
        raise Unreadable(
            f"It spans more than {MAX_DAYS} days, which is the limit. Check its dates, and that its times "
            "are in seconds."
        )
