"""The icon in each system's format, drawn from resources/icon.svg."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from sleepviewer import paths

PIXELS = 512


def write_icons(folder: Path) -> dict[str, Path]:
    icons = {suffix: folder / f"sleepviewer.{suffix}" for suffix in ("png", "ico", "icns")}
    reader = QImageReader(str(paths.bundled("resources") / "icon.svg"))
    reader.setScaledSize(QSize(PIXELS, PIXELS))
    if not reader.read().save(str(icons["png"])):
        raise SystemExit(f"The icon could not be drawn: {reader.errorString()}")
    with Image.open(icons["png"]) as image:
        image.save(icons["ico"])
        image.save(icons["icns"])
    return icons
