"""The answers that the user gave in the window, kept by each file's content and by its shape."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

from sleepviewer import atomic, paths
from sleepviewer.errors import SleepviewerError
from sleepviewer.recording.arrays.answers import Answers
from sleepviewer.recording.source import SourceFile

VERSION = 1
PLACES = 64
PLACE_BYTES = 4096


def content_key(source: SourceFile) -> str:
    """The same after a rename, and known before any question is answered."""
    count = min(PLACE_BYTES, source.size)
    digest = hashlib.sha256(str(source.size).encode())
    for place in range(PLACES):
        digest.update(source.read((source.size - count) * place // (PLACES - 1), count))
    return f"file-{digest.hexdigest()[:32]}"


def shape_key(description: object) -> str:
    return f"shape-{hashlib.sha256(json.dumps(description).encode()).hexdigest()[:32]}"


def recall(key: str) -> Answers:
    try:
        record = json.loads(_path(key).read_bytes())
        if record["version"] > VERSION:
            raise SleepviewerError(f"{_path(key)} was written by a newer Sleepviewer. Update the program.")
        fields = record["answers"]
        return Answers(
            tuple(map(float, fields["rates"])),
            *(tuple(map(str, fields[name])) for name in ("units", "names", "layout", "datasets")),
        )
    except (OSError, ValueError, KeyError, TypeError):
        return Answers()  # the user is asked again


def keep(key: str, answers: Answers) -> None:
    path = _path(key)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SleepviewerError(
            f"Your answers cannot be kept in {path.parent}: {error.strerror}. Check that folder."
        ) from error
    atomic.write_bytes(path, json.dumps({"version": VERSION, "answers": asdict(answers)}).encode())


def _path(key: str) -> Path:
    """A file for each, so that two windows never overwrite one another."""
    return paths.home() / "arrays" / f"{key}.json"
