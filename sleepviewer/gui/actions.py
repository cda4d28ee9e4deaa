"""The one table of actions. Menus, keys, buttons and the list of keys are all made from it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from sleepviewer.gui import staging_control
from sleepviewer.gui.commands import files, mark, move, score, sign_off, view
from sleepviewer.gui.desk import Desk, Option
from sleepviewer.scoring.events import AROUSAL, ARTEFACT, SLOW_WAVE
from sleepviewer.scoring.stages import Flag, Stage

Command = Callable[[Desk], object]
Condition = Callable[[Desk], bool]


def always(desk: Desk) -> bool:
    return True


def with_night(desk: Desk) -> bool:
    return desk.night is not None


def with_epochs(desk: Desk) -> bool:
    return desk.has_epochs


def signed_off(desk: Desk) -> bool:
    return desk.has_epochs and desk.review.signed_off


def in_review(desk: Desk) -> bool:
    return desk.in_review


def sighted(desk: Desk) -> bool:
    return desk.has_epochs and not desk.option(Option.BLIND)


@dataclass(frozen=True)
class Action:
    name: str  # stable: remapped keys are stored under it
    text: str
    run: Command
    keys: tuple[str, ...] = ()
    enabled: Condition = with_epochs
    checked: Condition | None = None


def dialog(target: str) -> Command:
    """`module:function` in `dialogs`, imported at first use so that the window opens sooner."""
    module, function = target.split(":")
    return lambda desk: getattr(import_module(f"sleepviewer.gui.dialogs.{module}"), function)(desk)


def switch(option: Option, text: str, *keys: str) -> Action:
    return Action(option.value, text, lambda d: d.toggle(option), keys, always, lambda d: d.option(option))


def stage_action(stage: Stage, text: str, *keys: str) -> Action:
    return Action(f"score_{stage.label}", text, lambda d: score.score(d, stage), keys)


def jump_actions(kind: str, key: str) -> list[Action]:
    name = kind.split()[0]
    return [
        Action(f"next_{name}", f"Next {kind}", lambda d: move.jump(d, kind, 1), (key,)),
        Action(f"previous_{name}", f"Previous {kind}", lambda d: move.jump(d, kind, -1), (f"Shift+{key}",)),
    ]


RECENT = "recent"  # the place of the submenu of recent nights
LINE = None

MENUS: dict[str, list[Action | str | None]] = {
    "&File": [
        Action("open", "&Open…", files.choose_night, ("Ctrl+O",), always),
        RECENT,
        Action("worklist", "&Worklist…", dialog("worklist:show_worklist"), ("Ctrl+L",), always),
        Action(
            "next_night", "&Next night of the worklist", dialog("worklist:open_next"), ("Ctrl+N",), always
        ),
        Action("demo", "Open the &demo night", files.open_demo, (), always),
        Action("array", "Describe the &array again…", files.describe_array, (), with_night),
        Action("close", "&Close the night", files.close_night, ("Ctrl+W",), with_night),
        LINE,
        Action("import", "&Import a hypnogram…", dialog("import_hypnogram:show_import"), ("Ctrl+I",)),
        Action("export", "&Export the hypnogram…", dialog("export:show_export"), ("Ctrl+E",)),
        Action("report", "Save the re&port as PDF…", dialog("report:show_report"), ("Ctrl+P",)),
        Action(
            "page_image", "Save the page as an i&mage…", dialog("page_image:show_save_page"), (), with_night
        ),
        LINE,
        Action(
            "library_folder", "&Library folder…", dialog("library_folder:show_library_folder"), (), always
        ),
        Action("quit", "&Quit", lambda d: d.window.close(), ("Ctrl+Q",), always),
    ],
    "&Edit": [
        Action("undo", "&Undo", score.undo, ("Ctrl+Z",)),
        Action("redo", "&Redo", score.redo, ("Ctrl+Shift+Z", "Ctrl+Y")),
        Action("history", "&History…", dialog("history:show_history"), ("Ctrl+H",)),
        LINE,
        Action("select_next", "Select one more epoch", lambda d: move.select(d, 1), ("Shift+Right",)),
        Action("select_previous", "Select one epoch back", lambda d: move.select(d, -1), ("Shift+Left",)),
        Action("take_offer", "Take the notice's offer", lambda d: d.notices.take_offer(), ("F2",), always),
        Action("cancel", "Deselect, or dismiss the notice", score.cancel, ("Esc",), always),
    ],
    "&View": [
        Action("montage", "&Montage…", dialog("montage:show_montage"), ("Ctrl+M",), with_night),
        Action("next_montage", "Next montage", view.next_montage, ("Ctrl+Shift+M",), with_night),
        Action(
            "filters", "&Filters and clipping", lambda d: d.filters_wanted.emit(), ("Ctrl+F",), with_night
        ),
        LINE,
        Action("gain_up", "More gain", lambda d: view.gain(d, 1), ("Up",), with_night),
        Action("gain_down", "Less gain", lambda d: view.gain(d, -1), ("Down",), with_night),
        Action("zoom_in", "Shorter page", lambda d: view.zoom(d, -1), ("+", "="), with_night),
        Action("zoom_out", "Longer page", lambda d: view.zoom(d, 1), ("-",), with_night),
        Action("next_trace", "Choose the next trace", lambda d: view.choose_trace(d, 1), ("Ctrl+Down",)),
        Action("previous_trace", "Choose the trace above", lambda d: view.choose_trace(d, -1), ("Ctrl+Up",)),
        LINE,
        Action("overview_in", "Zoom the overview in", lambda d: d.overview_zoom_wanted.emit(2), ("Z",)),
        Action(
            "overview_out", "Zoom the overview out", lambda d: d.overview_zoom_wanted.emit(0.5), ("Shift+Z",)
        ),
        Action("next_tab", "Next tab of the side panel", lambda d: d.next_tab_wanted.emit(), ("F6",)),
        LINE,
        switch(Option.DETECTIONS, "Spindles, slow waves and eye mo&vements", "V"),
        switch(Option.GUIDES, "±37.5 µV &guides"),
        switch(Option.NEGATIVE_UP, "&Negative up for EEG and EOG"),
        switch(Option.SPECTROGRAM, "&Spectrogram"),
        switch(Option.DARK, "&Dark theme", "Ctrl+D"),
    ],
    "&Go": [
        Action("next", "Next epoch", lambda d: move.step(d, 1), ("Right",), with_night),
        Action("previous", "Previous epoch", lambda d: move.step(d, -1), ("Left",), with_night),
        Action("next_page", "Next page", lambda d: move.page(d, 1), ("PgDown",), with_night),
        Action("previous_page", "Previous page", lambda d: move.page(d, -1), ("PgUp",), with_night),
        Action("glide_on", "Scroll on a little", lambda d: move.glide(d, 1), ("Ctrl+Right",), with_night),
        Action("glide_back", "Scroll back a little", lambda d: move.glide(d, -1), ("Ctrl+Left",), with_night),
        Action("first", "First epoch", move.to_start, ("Home",)),
        Action("last", "Last epoch", move.to_end, ("End",)),
        Action("go_to", "&Go to an epoch or a time…", dialog("go_to:show_go_to"), ("Ctrl+G",)),
        LINE,
        Action("queue_next", "Next to review", move.next_in_queue, ("Tab",)),
        Action("queue_back", "Back in the review queue", move.back_in_queue, ("Shift+Tab", "Shift+Backtab")),
        LINE,
        *jump_actions("transition", "T"),
        *jump_actions("unscored epoch", "U"),
        *jump_actions("flagged epoch", "F"),
        *jump_actions("disagreement", "D"),
        *jump_actions("changed epoch", "C"),
    ],
    "&Score": [
        stage_action(Stage.W, "Wake", "W", "0"),
        stage_action(Stage.N1, "N1", "1"),
        stage_action(Stage.N2, "N2", "2"),
        stage_action(Stage.N3, "N3", "3"),
        stage_action(Stage.R, "REM", "R", "4", "5"),
        Action("confirm", "Confirm the stage shown", score.confirm, ("Return", "Enter")),
        Action("hand_back", "Hand back to the model", score.hand_back, ("Del", "Backspace")),
        LINE,
        Action("artefact", "Flag as artefact", lambda d: score.flag(d, Flag.ARTEFACT), ("A",)),
        Action("unsure", "Flag as unsure", lambda d: score.flag(d, Flag.UNSURE), ("Q",)),
        LINE,
        switch(Option.REVIEW_MODE, "Review &mode: advance along the queue", "Ctrl+R"),
        switch(Option.BLIND, "&Blind mode: hide the model and other scorers", "Ctrl+B"),
        Action("compare", "Com&pare scorings…", dialog("compare:show_compare"), ("Ctrl+K",), sighted),
        Action("scorer", "&Change the scorer…", dialog("scorer:show_scorer"), (), always),
        LINE,
        Action("sign_off", "&Sign off…", sign_off.sign_off, ("Ctrl+Return", "Ctrl+Enter"), in_review),
        Action("reopen", "Re&open", sign_off.reopen, (), signed_off),
    ],
    "Even&ts": [
        Action("arousal", "Mark an arousal", lambda d: mark.add_event(d, AROUSAL), ("E",)),
        Action("artefact_event", "Mark an artefact", lambda d: mark.add_event(d, ARTEFACT), ("X",)),
        Action("slow_wave", "Mark a slow wave", lambda d: mark.add_event(d, SLOW_WAVE), ("S",)),
        Action("other_event", "Mark another event…", mark.add_other_event, ("M",)),
        LINE,
        Action("next_event", "Choose the next event", lambda d: mark.choose_event(d, 1), ("J",)),
        Action(
            "previous_event", "Choose the previous event", lambda d: mark.choose_event(d, -1), ("Shift+J",)
        ),
        Action("event_later", "Move it later", lambda d: mark.nudge_event(d, later=1), ("Alt+Right",)),
        Action("event_earlier", "Move it earlier", lambda d: mark.nudge_event(d, later=-1), ("Alt+Left",)),
        Action("event_longer", "Make it longer", lambda d: mark.nudge_event(d, longer=1), ("Alt+Up",)),
        Action("event_shorter", "Make it shorter", lambda d: mark.nudge_event(d, longer=-1), ("Alt+Down",)),
        Action("delete_event", "Delete the chosen event", mark.delete_event, ("Shift+Del",)),
        LINE,
        Action("note", "&Note on this epoch…", mark.edit_note, ("N",)),
        Action("lights_off", "Lights off at this epoch", lambda d: mark.toggle_lights(d, "off"), ("L",)),
        Action(
            "lights_on", "Lights on after this epoch", lambda d: mark.toggle_lights(d, "on"), ("Shift+L",)
        ),
    ],
    "&Model": [
        Action("stage", "&Stage the night again", staging_control.start_staging, ("F5",), in_review),
        Action("channels", "&Channels…", dialog("channels:show_channels"), (), with_night),
        switch(Option.LEARNING, "&Learn from each answer"),
        LINE,
        Action("retrain", "&Retrain…", dialog("retrain:show_retrain"), (), always),
        Action("models", "&Models…", dialog("models:show_models"), (), always),
        Action(
            "compare_models", "Com&pare models…", dialog("compare_models:show_compare_models"), (), always
        ),
    ],
    "&Help": [
        Action("keys", "&Keys", dialog("keys:show_keys"), ("F1",), always),
        Action("about", "&About Sleepviewer", dialog("about:show_about"), (), always),
    ],
}

ACTIONS = {item.name: item for items in MENUS.values() for item in items if isinstance(item, Action)}
