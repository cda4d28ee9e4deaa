from datetime import UTC, datetime


def now() -> str:
    """In UTC, so that stored times sort across the night when the clocks change."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")
