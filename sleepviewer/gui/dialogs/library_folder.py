"""Keep the library in another place."""

from pathlib import Path

from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.choose_file import choose_file
from sleepviewer.library.database import FILE_NAME


def show_library_folder(desk: Desk) -> None:
    """A folder without a library gets a copy of this one; one with a library is used as it is."""

    def chosen(folder: Path, _: str) -> None:
        work_at_risk = desk.night is not None and not desk.saved
        if (folder / FILE_NAME).exists() and not work_at_risk:
            desk.show_night(None)
            desk.safekeeping.switch_to(folder)
            desk.night_changed.emit()
            return
        desk.safekeeping.move_to(folder)
        if desk.night:
            desk.review.save()
            desk.review_changed.emit()

    choose_file(desk, "Choose a folder for the library", [], chosen)
