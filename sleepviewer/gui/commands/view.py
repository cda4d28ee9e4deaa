"""Change how the traces are drawn."""

from sleepviewer.gui.desk import Desk

GAIN_STEP = 2**0.5


def gain(desk: Desk, steps: int) -> None:
    desk.set_montage(desk.montage.amplified(GAIN_STEP**steps, desk.recording, desk.target))


def zoom(desk: Desk, steps: int) -> None:
    desk.move(desk.cursor.zoomed(steps))


def choose_trace(desk: Desk, steps: int) -> None:
    """Step through the traces that are shown, and through none of them."""
    ring = [None, *(index for index, trace in enumerate(desk.montage.traces) if trace.shown)]
    here = next((place for place, index in enumerate(ring) if index == desk.target), 0)
    desk.set_target(ring[(here + steps) % len(ring)])


def next_montage(desk: Desk) -> None:
    offered = desk.montages.offered(desk.recording)
    here = next((place for place, montage in enumerate(offered) if montage.name == desk.montage.name), -1)
    desk.set_montage(offered[(here + 1) % len(offered)])
