"""View a night of sleep, stage it automatically, and correct it in few keystrokes.

The names in `__all__` are the public API (docs/python.md). Everything else may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported at first use, so that starting a command costs only what it needs.
_MODULES = {
    "SleepviewerError": "errors",
    "Stage": "scoring.stages",
    "open_recording": "recording.opening",
    "open_review": "workflow.night",
    "read_hypnogram": "formats.table_of_formats",
    "stage": "staging.stager",
    "write_hypnogram": "formats.table_of_formats",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'sleepviewer' has no attribute {name!r}")
    return getattr(import_module(f"sleepviewer.{_MODULES[name]}"), name)
