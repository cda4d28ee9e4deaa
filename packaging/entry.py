"""The frozen program's start."""

import multiprocessing
import os
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs

from sleepviewer.cli import main


def keep_the_font_list() -> None:
    """PyInstaller gives Matplotlib a new folder each time, so each staging would index all fonts again."""
    with suppress(KeyError, OSError):
        Path(os.environ["MPLCONFIGDIR"]).rmdir()
    os.environ["MPLCONFIGDIR"] = str(platformdirs.user_cache_path("Sleepviewer", False) / "matplotlib")


def give_somewhere_to_print() -> None:
    """A windowed program on Windows has no standard streams."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115


give_somewhere_to_print()
keep_the_font_list()
multiprocessing.freeze_support()
main()
