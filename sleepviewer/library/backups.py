"""Rolling backups of the library, and its repair from them."""

import shutil
import time
from contextlib import closing
from pathlib import Path

from sleepviewer import atomic
from sleepviewer.library import journal
from sleepviewer.library.database import FILE_NAME, DamagedLibrary, Database, explained
from sleepviewer.library.reviews import Reviews

KEPT = 3
EVERY_S = 12 * 3600
OVERLAP_S = 60  # edits from just before a backup may not have been in it


def backups(folder: Path) -> list[Path]:
    """Newest first. The number in a name is the time of the backup."""
    return sorted((folder / journal.FOLDER).glob("library-" + "[0-9]" * 10 + ".sqlite"), reverse=True)


def back_up_if_due(folder: Path) -> None:
    """A damaged library is never backed up, so it cannot push out the good backups."""
    existing = backups(folder)
    if existing and time.time() - _time_of(existing[0]) < EVERY_S:
        return
    target = folder / journal.FOLDER / f"library-{int(time.time())}.sqlite"
    with explained(folder / FILE_NAME), closing(Database(folder / FILE_NAME)) as database:
        database.check()
        target.parent.mkdir(exist_ok=True)
        with atomic.replacing(target) as draft:
            database.copy_to(draft)
        for old in backups(folder)[KEPT:]:
            old.unlink()
        if len(existing) >= KEPT:
            journal.drop_before(folder, _time_of(backups(folder)[-1]) - OVERLAP_S)


def was_in_use(folder: Path) -> bool:
    return bool(backups(folder)) or any((folder / journal.FOLDER).glob(journal.PATTERN))


def repair(folder: Path) -> str:
    """Set a damaged library aside, and rebuild it from backup and journal. Returns what to tell the user."""
    path = folder / FILE_NAME
    kept = folder / f"damaged-{time.strftime('%Y-%m-%d-%H%M%S')}-{time.time_ns() % 1000}"
    with explained(path), atomic.replacing(path) as draft:
        backup_time = next((_time_of(each) for each in backups(folder) if _copied_whole(each, draft)), 0)
        with closing(Database(draft)) as database:
            recovered = Reviews(database).replay(journal.since(folder, backup_time - OVERLAP_S))
        kept.mkdir()
        for file in folder.glob(f"{FILE_NAME}*"):
            file.rename(kept / file.name)
    source, missing = "without a backup", "Predictions"
    if backup_time:
        source = time.strftime("from the backup of %Y-%m-%d %H:%M", time.localtime(backup_time))
        missing = "Predictions made since"
    return (
        f"The library was damaged or missing. It was rebuilt {source}, and {recovered} later changes were "
        f"recovered from the record of edits. {missing} are missing, with those nights' positions and "
        f"channel choices: open such a night to stage it again. The old library is kept in {kept}."
    )


def _copied_whole(backup: Path, draft: Path) -> bool:
    shutil.copyfile(backup, draft)
    try:
        with closing(Database(draft)) as database:
            database.check()
    except DamagedLibrary:
        for file in draft.parent.glob(f"{draft.name}*"):
            file.unlink()
        return False
    return True


def _time_of(backup: Path) -> int:
    return int(backup.stem.removeprefix("library-"))
