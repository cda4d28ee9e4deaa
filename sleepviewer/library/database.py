"""The library's file: its schema, its version, and transactions on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sleepviewer.errors import SleepviewerError

FILE_NAME = "library.sqlite"
VERSION = 1
SCHEMA = (
    """CREATE TABLE nights (
        identity TEXT PRIMARY KEY,  -- a digest of the recording's content
        path TEXT NOT NULL,  -- where it was last seen
        n_epochs INTEGER NOT NULL,
        start TEXT,
        start_time TEXT,
        synthetic INTEGER NOT NULL,
        subject TEXT,  -- the same for nights of one person
        choices TEXT NOT NULL DEFAULT '{}',  -- JSON: channel types, channels to stage
        opened_at TEXT NOT NULL
    )""",
    """CREATE TABLE predictions (
        id INTEGER PRIMARY KEY,
        night TEXT NOT NULL REFERENCES nights,
        made_at TEXT NOT NULL,
        model TEXT NOT NULL,
        details TEXT NOT NULL,  -- JSON: channels, notices
        arrays BLOB NOT NULL  -- npz
    )""",
    "CREATE INDEX predictions_of_night ON predictions (night)",
    """CREATE TABLE reviews (
        id INTEGER PRIMARY KEY,
        night TEXT NOT NULL REFERENCES nights,
        scorer TEXT NOT NULL,
        position INTEGER NOT NULL DEFAULT 0,
        prediction INTEGER REFERENCES predictions,
        model TEXT NOT NULL DEFAULT '',
        estimate BLOB,  -- the probabilities as shown: little-endian float32, epochs × 5
        UNIQUE (night, scorer)
    )""",
    """CREATE TABLE entries (
        review INTEGER NOT NULL REFERENCES reviews,
        kind TEXT NOT NULL,
        key TEXT NOT NULL,
        value TEXT NOT NULL,  -- JSON
        PRIMARY KEY (review, kind, key)
    ) WITHOUT ROWID""",
    """CREATE TABLE history (
        id INTEGER PRIMARY KEY,
        review INTEGER NOT NULL REFERENCES reviews,
        at TEXT NOT NULL,
        who TEXT NOT NULL,
        action TEXT NOT NULL,
        kind TEXT NOT NULL,
        key TEXT NOT NULL,
        old TEXT NOT NULL,  -- JSON
        new TEXT NOT NULL  -- JSON
    )""",
    "CREATE INDEX history_of_review ON history (review)",
)


class LibraryError(SleepviewerError):
    """The library cannot be read or written."""


class Database:
    """One connection, for one thread."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._explained():
            path.parent.mkdir(parents=True, exist_ok=True)
            self._connection = sqlite3.connect(path, isolation_level=None)
        self._connection.row_factory = sqlite3.Row
        try:
            self._prepare()
        except LibraryError:
            self.close()
            raise

    def rows(self, sql: str, *values: object) -> list[sqlite3.Row]:
        with self._explained():
            return self._connection.execute(sql, values).fetchall()

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """A transaction that is on disk when the block ends."""
        with self._explained(), self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            yield self._connection

    def write(self, sql: str, *values: object) -> None:
        with self.writing() as connection:
            connection.execute(sql, values)

    def close(self) -> None:
        self._connection.close()

    def _prepare(self) -> None:
        if self._version() > VERSION:
            raise LibraryError(
                f"The library {self.path} was written by a newer Sleepviewer, and was left untouched. "
                "Update Sleepviewer to open it."
            )
        self.rows("PRAGMA journal_mode = WAL")
        self.rows("PRAGMA synchronous = FULL")
        if self._version() == 0:
            with self.writing() as connection:
                if self._version() == 0:  # another process may have been quicker
                    for statement in (*SCHEMA, f"PRAGMA user_version = {VERSION}"):
                        connection.execute(statement)

    def _version(self) -> int:
        return self.rows("PRAGMA user_version")[0][0]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise LibraryError(
                f"The library {self.path} cannot be used: {error}. "
                "Check that its disk is connected, has free space and may be written to."
            ) from error
