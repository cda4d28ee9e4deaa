"""The library as a whole."""

from pathlib import Path
from typing import Self

from sleepviewer import paths
from sleepviewer.library.database import FILE_NAME, Database
from sleepviewer.library.nights import Nights
from sleepviewer.library.predictions import Predictions
from sleepviewer.library.reviews import Reviews


class Library:
    """Nights, reviews and predictions in one SQLite file. Each thread opens its own `Library`."""

    def __init__(self, folder: str | Path | None = None) -> None:
        self.folder = Path(folder) if folder else paths.home()
        self.database = Database(self.folder / FILE_NAME)
        self.nights = Nights(self.database)
        self.reviews = Reviews(self.database)
        self.predictions = Predictions(self.database)

    def revision(self) -> int:
        """A number that changes whenever somebody else writes to the library."""
        return self.database.rows("PRAGMA data_version")[0][0]

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
