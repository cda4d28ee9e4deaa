"""Move through the night."""

from collections.abc import Callable

from sleepviewer.gui.desk import Desk
from sleepviewer.scoring import jumps

JUMPS: dict[str, Callable[[Desk], list[int]]] = {
    "transition": lambda desk: jumps.transitions(desk.review),
    "unscored epoch": lambda desk: jumps.unscored(desk.review) or jumps.unreviewed(desk.review),
    "flagged epoch": lambda desk: jumps.flagged(desk.review),
    "disagreement": lambda desk: jumps.disagreeing(desk.review, desk.compared_with),
    "changed epoch": lambda desk: [] if desk.review.blind else sorted(desk.relearnt),
}


def step(desk: Desk, steps: int) -> None:
    desk.move(desk.cursor.stepped(steps))


def page(desk: Desk, pages: int) -> None:
    desk.move(desk.cursor.paged(pages))


def glide(desk: Desk, steps: float) -> None:
    """Scroll by thirtieths of a page: seconds, on the usual one."""
    start, stop = desk.cursor.visible_s
    desk.move(desk.cursor.scrolled(steps * min(desk.cursor.page_s, stop - start) / 30))


def select(desk: Desk, steps: int) -> None:
    desk.move(desk.cursor.selecting_to(desk.cursor.epoch + steps))


def to_start(desk: Desk) -> None:
    desk.go_to(0)


def to_end(desk: Desk) -> None:
    desk.go_to(desk.cursor.n_epochs - 1)


def next_in_queue(desk: Desk) -> None:
    if _has_queue(desk):
        _go(desk, desk.walk.forward(desk.cursor.epoch), "No other epoch is waiting for review.")
    else:
        jump(desk, "unscored epoch", 1)


def back_in_queue(desk: Desk) -> None:
    if _has_queue(desk):
        _go(desk, desk.walk.back(), "This is where the walk through the queue began.")
    else:
        jump(desk, "unscored epoch", -1)


def jump(desk: Desk, kind: str, direction: int) -> None:
    _go(desk, jumps.nearest(JUMPS[kind](desk), desk.cursor.epoch, direction), f"There is no other {kind}.")


def _has_queue(desk: Desk) -> bool:
    return bool(desk.review.model) and not desk.review.blind


def _go(desk: Desk, epoch: int | None, otherwise: str) -> None:
    if epoch is None:
        desk.said.emit(otherwise)
    else:
        desk.go_to(epoch)
