"""Events, notes and the lights."""

from dataclasses import replace
from typing import Literal

from sleepviewer.errors import SleepviewerError
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.question import Question
from sleepviewer.scoring.events import AROUSAL, ARTEFACT, SLOW_WAVE, Event
from sleepviewer.scoring.stages import EPOCH_S

USUAL_S = 3.0  # the shortest arousal
SHORTEST_S = 0.1
NUDGE_S = 0.5


def event_types(desk: Desk) -> list[str]:
    own = map(str, desk.settings.get("event_types", []))
    return list(dict.fromkeys([AROUSAL, ARTEFACT, SLOW_WAVE, *own]))


def add_event(desk: Desk, label: str) -> None:
    """Over the stretch that was dragged, else over the selected epochs, else in the middle of the page."""
    cursor, stretch = desk.cursor, desk.markings.stretch
    if stretch:
        start, stop = stretch.start_s, stretch.stop_s
    elif cursor.anchor is not None:
        start, stop = cursor.selection.start * EPOCH_S, cursor.selection.stop * EPOCH_S
    else:
        start, stop = cursor.centre_s - USUAL_S / 2, cursor.centre_s + USUAL_S / 2
    put_event(desk, Event(start, stop - start, label))
    desk.markings.last_label = label
    if stretch:
        desk.markings.point_at()  # or a drag over the next wave would grip this one's edge


def put_event(desk: Desk, event: Event, key: str | None = None) -> None:
    """Store an event, moved inside the recording if need be, and choose it."""
    duration = min(max(event.duration_s, SHORTEST_S), desk.recording.span_s)
    onset = min(max(event.onset_s, 0), desk.recording.span_s - duration)
    with desk.editing() as review:
        key = review.put_event(Event(round(onset, 3), round(duration, 3), event.label), key)
    desk.markings.point_at(event=key)


def add_other_event(desk: Desk) -> None:
    def add(text: str) -> None:
        if not text:
            raise SleepviewerError("Type a name for the event.")
        label = next((known for known in event_types(desk) if known.casefold() == text.casefold()), text)
        add_event(desk, label)
        if label not in event_types(desk):
            desk.settings.set("event_types", [*desk.settings.get("event_types", []), label])

    prompt = "What kind of event? A new name is offered again from now on."
    Question(desk.window, "Event", prompt, add, desk.markings.last_label, event_types(desk)).open()


def nudge_event(desk: Desk, later: int = 0, longer: int = 0) -> None:
    if key := _chosen(desk):
        event = desk.review.events[key]
        onset, duration = event.onset_s + later * NUDGE_S, event.duration_s + longer * NUDGE_S
        put_event(desk, replace(event, onset_s=onset, duration_s=duration), key)


def delete_event(desk: Desk) -> None:
    if key := _chosen(desk):
        with desk.editing() as review:
            review.remove_event(key)
        desk.markings.point_at()


def choose_event(desk: Desk, direction: int) -> None:
    """The next or previous event, from the chosen one or else from this epoch."""
    events = desk.review.events
    keys = sorted(events, key=lambda key: events[key])[::direction]
    if desk.markings.event_key in keys:
        ahead = keys[keys.index(desk.markings.event_key) + 1 :]
    else:
        ahead = [k for k in keys if (events[k].onset_s // EPOCH_S - desk.cursor.epoch) * direction >= 0]
    if ahead:
        show_event(desk, events[ahead[0]], ahead[0])
    else:
        desk.said.emit("There is no further event that way.")


def show_event(desk: Desk, event: Event, key: str | None) -> None:
    desk.move(desk.cursor.showing(event.onset_s))
    desk.markings.point_at(event=key)


def edit_note(desk: Desk) -> None:
    epoch = desk.cursor.epoch

    def store(text: str) -> None:
        with desk.editing() as review:
            review.set_note(epoch, text)

    prompt = f"Note on epoch {epoch + 1}. Leave it empty to remove the note."
    Question(desk.window, "Note", prompt, store, desk.review.notes.get(epoch, "")).open()


def toggle_lights(desk: Desk, which: Literal["off", "on"]) -> None:
    """Off at this epoch's start, on at its end. The same key in the same place removes the mark."""
    seconds = (desk.cursor.epoch + (which == "on")) * EPOCH_S
    with desk.editing() as review:
        review.set_lights(which, None if review.lights(which) == seconds else seconds)


def _chosen(desk: Desk) -> str | None:
    if desk.markings.event_key in desk.review.events:
        return desk.markings.event_key
    desk.said.emit("Choose an event first: click its label, or press J.")
    return None
