"""The user's preferences, in one JSON file beside the library."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from sleepviewer import atomic, paths
from sleepviewer.errors import SleepviewerError

VERSION = 1

T = TypeVar("T")


class Settings:
    """Preferences never stop the work: one that cannot be stored still holds until the program ends."""

    def __init__(self) -> None:
        self._path = paths.home() / "settings.json"
        self._values = _read(self._path)

    def get(self, key: str, default: Any) -> Any:
        """The stored value, if it is of the default's type."""
        value = self._values.get(key)
        return value if isinstance(value, type(default)) else default

    def group(self, key: str, read: Callable[[Any], T]) -> dict[str, T]:
        """The entries under `key` that `read` makes sense of. The file may have been edited by hand."""
        entries = {}
        for name, stored in self.get(key, {}).items():
            with suppress(AttributeError, KeyError, TypeError, ValueError):
                entries[name] = read(stored)
        return entries

    def set_in_group(self, key: str, name: str, value: Any) -> None:
        """Change one entry, or remove it with None. Those that another window has stored are kept."""
        stored = _read(self._path).get(key)
        entries = {**self.get(key, {}), **(stored if isinstance(stored, dict) else {}), name: value}
        self.set(key, {name: value for name, value in entries.items() if value is not None})

    def set(self, key: str, value: Any) -> None:
        self._values[key] = value
        stored = _read(self._path)  # another window may have written
        if isinstance(stored.get("version"), int) and stored["version"] > VERSION:
            return  # a newer Sleepviewer's file is left as it is
        stored |= {"version": VERSION, key: value}
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            atomic.write_bytes(self._path, json.dumps(stored, indent=1).encode())
        except (OSError, SleepviewerError):
            logging.getLogger(__name__).warning("The setting %s could not be stored", key)


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except OSError:
        return {}
    except (ValueError, TypeError, RecursionError):
        with suppress(OSError):
            path.replace(path.with_suffix(".damaged.json"))
        return {}
