"""The JSON file beside an array that describes it."""

import json
import re
from pathlib import Path

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.arrays import keys
from sleepviewer.recording.arrays.answers import Answers, parse_layout, parse_list, parse_rates
from sleepviewer.recording.channel_types import channel_type
from sleepviewer.recording.edf.header import decode
from sleepviewer.recording.errors import LayoutNeeded
from sleepviewer.recording.model import ChannelType

VERSION = 1
MAX_BYTES = 2**20
_STRING_OR_SLACK = re.compile(r'("(?:\\.|[^"\\])*+"?)|//[^\n]*|,(?=\s*+[}\]])')


def find_sidecar(night: Path) -> Path | None:
    """`night.npy.json`, or else `night.json`."""
    names = (stem + suffix for stem in (night.name, night.stem) for suffix in (".json", ".JSON"))
    return next((path for path in map(night.with_name, names) if path != night and path.is_file()), None)


def read_sidecar(path: Path) -> Answers:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        if content.lstrip().startswith(b"["):
            return Answers()  # another tool's list of stages or events, named after the night
        if len(content) > MAX_BYTES:
            raise SleepviewerError("It is over 1 MB. Keep only the rate, unit, names and layout in it.")
        # People who type JSON leave comments and trailing commas.
        text = _STRING_OR_SLACK.sub(lambda match: match[1] or "", _decode(content))
        return _answers(json.loads(text, object_pairs_hook=_fields))
    except OSError as error:
        problem = f"{error.strerror}. Check that you may read it."
    except json.JSONDecodeError as error:
        problem = f"It is not valid JSON at line {error.lineno} ({error.msg}). Correct or remove it."
    except (ValueError, RecursionError):
        problem = "It is not valid JSON. Correct or remove it."
    except SleepviewerError as error:
        problem = str(error)
    raise LayoutNeeded(f"The sidecar {path.name} cannot be used. {problem}")


def _decode(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content)).rstrip("\x1a\0")
    except UnicodeDecodeError:
        # EDF's fallback is Latin-1, which lacks Windows' letters such as Œ and Š.
        return re.sub(
            "[\x80-\x9f]", lambda m: m[0].encode("latin-1").decode("cp1252", "replace"), decode(content)
        )


def _fields(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for name, value in pairs:
        key = keys.key_of(name)
        if key in (*keys.RATE, *keys.UNIT) and fields.get(key, value) not in [value]:
            raise SleepviewerError(f"It gives “{name}” twice. Keep one.")
        fields[key] = value
    return fields


def _answers(fields: object) -> Answers:
    if not isinstance(fields, dict):
        raise SleepviewerError('It should hold one object, such as {"rate": 100, "unit": "uV"}.')
    if isinstance(version := fields.get("sleepviewer"), int | float) and version > VERSION:
        raise SleepviewerError("It was written for a newer Sleepviewer. Update the program.")
    channels = fields.get("channels")
    if isinstance(channels, list) and channels and all(isinstance(channel, dict) for channel in channels):
        fields = fields | {
            wanted[0]: values
            for wanted in (keys.RATE, keys.UNIT, keys.NAME)
            if any(values := [_of_channel(c, fields, wanted) for c in channels])
        }
        fields["channels"] = None
    return Answers(
        parse_rates("; ".join(_texts(fields, keys.RATE))),
        _list(fields, keys.UNIT),
        _list(fields, keys.NAME[:-2]) or _channel_labels(fields.get("labels")),
        parse_layout(" ".join(_texts(fields, keys.LAYOUT))),
        _list(fields, keys.DATASET),
    )


def _channel_labels(labels: object) -> tuple[str, ...]:
    """`labels` as often explains the stages, or the classes of another task."""
    texts = tuple(map(str, labels)) if isinstance(labels, list) else ()
    return texts if any(channel_type(text) is not ChannelType.OTHER for text in texts) else ()


def _of_channel(channel: dict, fields: dict, wanted: tuple[str, ...]) -> str:
    if wanted is keys.NAME:
        return "".join(_texts(channel, ("name", *wanted)))
    return "".join(_texts(channel, wanted) or _texts(fields, wanted)[:1])


def _texts(fields: dict, wanted: tuple[str, ...]) -> tuple[str, ...]:
    for key in wanted:
        value = fields.get(key)
        if value in (None, "", []) or (wanted[0] == keys.NAME[0] and isinstance(value, int)):  # a count
            continue
        items = value if isinstance(value, list) else [value]
        if any(isinstance(item, dict | list | bool) for item in items):
            raise SleepviewerError(f"“{key}” should be a number, a text, or a list of them.")
        return tuple("" if item is None else str(item).strip() for item in items)
    return ()


def _list(fields: dict, wanted: tuple[str, ...]) -> tuple[str, ...]:
    texts = _texts(fields, wanted)
    return parse_list(texts[0]) if len(texts) == 1 else texts
