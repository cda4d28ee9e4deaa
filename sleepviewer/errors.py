"""Errors that reach the user."""


class SleepviewerError(Exception):
    """A problem that the user can act on. The message names the file, the cause and the way out."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that reports to it."""
