"""Score, confirm and flag the epoch or the selected range."""

from dataclasses import replace

from sleepviewer.gui.commands import mark, move
from sleepviewer.gui.desk import Desk, Option
from sleepviewer.scoring.edits import Edit
from sleepviewer.scoring.stages import Flag, Stage


def score(desk: Desk, stage: Stage) -> None:
    with desk.editing() as review:
        review.score(desk.cursor.selection, stage)
        _advance(desk)


def confirm(desk: Desk) -> None:
    selection = desk.cursor.selection
    if (desk.review.stages[selection] == Stage.UNSCORED).all():
        desk.said.emit("There is no stage here to confirm. Press W, 1, 2, 3 or R.")
        return
    with desk.editing() as review:
        review.confirm(selection)
        _advance(desk)


def hand_back(desk: Desk) -> None:
    """While an event is chosen, it is the event that the Delete key is meant for."""
    if desk.markings.event_key in desk.review.events:
        mark.delete_event(desk)
        return
    with desk.editing() as review:
        review.hand_back(desk.cursor.selection)


def flag(desk: Desk, which: Flag) -> None:
    with desk.editing() as review:
        review.toggle_flag(desk.cursor.selection, which)


def undo(desk: Desk) -> None:
    with desk.editing() as review:
        _show(desk, review.undo(), "undo")


def redo(desk: Desk) -> None:
    with desk.editing() as review:
        _show(desk, review.redo(), "redo")


def cancel(desk: Desk) -> None:
    """Escape: let go of one thing at a time."""
    if desk.markings.pointing:
        desk.markings.point_at()
    elif desk.cursor.anchor is not None:
        desk.move(replace(desk.cursor, anchor=None))
    elif desk.target is not None:
        desk.set_target(None)
    else:
        desk.notices.dismiss()


def _advance(desk: Desk) -> None:
    if desk.option(Option.REVIEW_MODE) and not desk.review.blind and desk.walk.upcoming(desk.cursor.epoch):
        move.next_in_queue(desk)
    else:
        desk.go_to(desk.cursor.selection[-1] + 1)


def _show(desk: Desk, edit: Edit | None, verb: str) -> None:
    if edit is None:
        desk.said.emit(f"There is nothing to {verb}.")
    elif edit.epoch is not None:
        desk.go_to(edit.epoch)
