"""Reasons for not opening a file that the window answers with a question."""

from sleepviewer.errors import SleepviewerError


class RateNeeded(SleepviewerError):
    """The file does not state its sampling rate, and a rate is never guessed."""


class HypnogramOnly(SleepviewerError):
    """The file holds annotations and no signals."""
