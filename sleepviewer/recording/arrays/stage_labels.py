"""An array of stages beside the signals, as annotations."""

import math
import re
from collections.abc import Sequence

from sleepviewer.recording.arrays.stored import Stored
from sleepviewer.scoring.events import Event
from sleepviewer.scoring.stages import EPOCH_S

CODED = "Sleep stage code "  # in front of a label whose meaning depends on the coding
_NAMES = {
    "W": "w|wk|wake|awake",
    "N1": "(n|s|nrem)1",
    "N2": "(n|s|nrem)2",
    "N3": "(n|s|nrem)[34]|sws",
    "R": "r|rem",
    "?": r"|\?|u|uns|unscored|unknown|nan|m|mt|movement(time)?|art([ei]fact)?",
}


def are_stage_names(texts: Sequence[str]) -> bool:
    """Stages repeat, and the names of channels do not."""
    return len(set(texts)) < len(texts) / 2 or all(map(_stage_named, texts))


def stage_events(labels: Stored, span_s: float) -> tuple[tuple[Event, ...], list[str]]:
    """An event for each epoch, and any notices."""
    whole, begun = math.floor(span_s / EPOCH_S + 1e-9), math.ceil(span_s / EPOCH_S - 1e-9)
    if labels.size not in (whole, begun) or labels.size != max(labels.shape, default=1):
        return (), [
            f"“{labels.name}” holds {labels.size:,} labels, but the night has {whole:,} epochs, "
            "so they are not used. Check the rate and the layout."
        ]
    texts = [text.removesuffix(".0") for text in labels.texts()]
    names = {text: _stage_named(text) for text in texts}
    if {"W", "R"} & set(names.values()) and not {"0", "5"} & set(names):  # as in W, 1, 2, 3, 4, R
        names = {text: name or _stage_named(f"n{text}") for text, name in names.items()}
    shown = {text: f"Sleep stage {name}" if name else CODED + text for text, name in names.items()}
    events = tuple(Event(float(n * EPOCH_S), float(EPOCH_S), shown[text]) for n, text in enumerate(texts))
    if all(names.values()):
        return events, []
    return events, [
        f"“{labels.name}” holds stages as bare codes, which differ between tools. "
        "To import them, say which coding they use."
    ]


def _stage_named(text: str) -> str | None:
    word = re.sub(r"[\s_-]|sleep", "", text.casefold())
    word = re.sub(r"^stage(?=\d)", "n", word).removeprefix("stage")
    return next((name for name, pattern in _NAMES.items() if re.fullmatch(pattern, word)), None)
