"""Move through the night."""

from sleepviewer.gui.desk import Desk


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
    _go(desk, desk.walk.forward(desk.cursor.epoch), "No other epoch is waiting for review.")


def back_in_queue(desk: Desk) -> None:
    _go(desk, desk.walk.back(), "This is where the walk through the queue began.")


def _go(desk: Desk, epoch: int | None, otherwise: str) -> None:
    if epoch is None:
        desk.said.emit(otherwise)
    else:
        desk.go_to(epoch)
