"""Export the hypnogram that is shown."""

from pathlib import Path

from sleepviewer.formats.table_of_formats import FORMATS, write_hypnogram
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.choose_file import choose_file
from sleepviewer.gui.notices import Notice
from sleepviewer.workflow.export import unfinished


def show_export(desk: Desk) -> None:
    formats = {f"{each.title} (*{each.suffix})": each for each in FORMATS}

    def write(path: Path, name_filter: str) -> None:
        hypnogram, chosen = desk.review.hypnogram(), formats[name_filter]
        # An extension that the user typed counts for more than the list of types.
        write_hypnogram(hypnogram, path, chosen.name if path.suffix.lower() == chosen.suffix else None)
        desk.notices.post(Notice(f"Exported to {path}. {unfinished(hypnogram)}".strip()), "export")

    title = f"Export the hypnogram. {unfinished(desk.review.hypnogram())}".strip(". ")
    choose_file(desk, title, list(formats), write, save_as=f"{desk.recording.path.stem}-stages.csv")
