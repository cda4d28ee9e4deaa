"""A second copy of each recent edit, in plain files, from which a restored backup is brought up to date."""

import json
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from sleepviewer.library.logged import Logged
from sleepviewer.scoring.edits import Change, Kind

VERSION = 1
FOLDER = "backups"
PATTERN = "edits-*.jsonl"


def append(library_folder: Path, night: str, scorer: str, log: Sequence[Logged]) -> None:
    """Never fails: the edit is in the library already."""
    changes = [
        [line.at.isoformat(), line.who, line.action, change.kind, change.key, change.old, change.new]
        for line in log
        for change in (line.change,)
    ]
    record = {"version": VERSION, "written": time.time(), "night": night, "scorer": scorer, "log": changes}
    with suppress(OSError):
        (library_folder / FOLDER).mkdir(exist_ok=True)
        with (library_folder / FOLDER / time.strftime("edits-%Y-%m-%d.jsonl", time.gmtime())).open(
            "ab"
        ) as file:
            file.write(b"\n" + json.dumps(record).encode())  # on a new line even after a torn write


def since(library_folder: Path, moment: float) -> Iterator[tuple[str, str, list[Logged]]]:
    """Night, scorer and edits, in the order in which they were stored. Torn lines are passed over."""
    for path in sorted((library_folder / FOLDER).glob(PATTERN)):
        for text in path.read_bytes().splitlines():
            with suppress(ValueError, KeyError, TypeError):
                record = json.loads(text)
                if record["written"] >= moment:
                    log = [
                        Logged(who, action, Change(Kind(kind), *change), datetime.fromisoformat(at))
                        for at, who, action, kind, *change in record["log"]
                    ]
                    yield record["night"], record["scorer"], log


def drop_before(library_folder: Path, moment: float) -> None:
    for path in (library_folder / FOLDER).glob(PATTERN):
        if path.stat().st_mtime < moment:
            path.unlink()
