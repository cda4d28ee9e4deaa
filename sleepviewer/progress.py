"""How long work reports its progress, and how it is stopped."""

from collections.abc import Callable

# Called often with the share done (0 to 1) and what is going on. It cancels by raising `Cancelled`.
Progress = Callable[[float, str], None]


def silent(share: float, text: str) -> None:
    """Progress that nobody watches."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """Progress for a step that makes up `start` to `stop` of the whole."""
    return lambda share, text: progress(start + share * (stop - start), text)


def saying(progress: Progress, text: str) -> Progress:
    """Progress with `text` in place of the steps' own words."""
    return lambda share, _: progress(share, text)
