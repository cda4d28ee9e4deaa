from sleepviewer.errors import SleepviewerError
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.question import Question
from sleepviewer.scoring.clock import elapsed_at
from sleepviewer.scoring.stages import EPOCH_S


def show_go_to(desk: Desk) -> None:
    n_epochs = desk.review.n_epochs
    times = f"{desk.clock(0)} to {desk.clock(n_epochs * EPOCH_S - 1)}"

    def go(text: str) -> None:
        is_number = text.isdecimal() and len(text) < 9
        seconds = (int(text) - 1) * EPOCH_S if is_number else elapsed_at(desk.recording.start_time, text)
        if seconds is None or not 0 <= seconds < n_epochs * EPOCH_S:
            raise SleepviewerError(f"“{text}” is not in this night.")
        desk.go_to(int(seconds // EPOCH_S))

    Question(desk.window, "Go to", f"Type an epoch from 1 to {n_epochs}, or a time from {times}.", go).open()
