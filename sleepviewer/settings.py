"""The user's preferences, in one JSON file beside the library."""

import json
import logging
from contextlib import suppress
from pathlib import Path
from typing import Any

from sleepviewer import atomic, paths
from sleepviewer.errors import SleepviewerError

VERSION = 1


class Settings:
    """Preferences never stop the work: one that cannot be stored still holds until the program ends."""

    def __init__(self) -> None:
        self._path = paths.home() / "settings.json"
        self._values = _read(self._path)

    def get(self, key: str, default: Any) -> Any:
        """The stored value, if it is of the default's type."""
        value = self._values.get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: Any) -> None:
        self._values[key] = value
        stored = {"version": VERSION, **_read(self._path), key: value}  # another window may have written
        if stored["version"] != VERSION:
            return  # a newer Sleepviewer's file is left as it is
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            atomic.write_bytes(self._path, json.dumps(stored, indent=1, ensure_ascii=False).encode())
        except (OSError, SleepviewerError):
            logging.getLogger(__name__).warning("The setting %s could not be stored", key)


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except OSError:
        return {}
    except (ValueError, TypeError):
        with suppress(OSError):
            path.replace(path.with_suffix(".damaged.json"))
        return {}
