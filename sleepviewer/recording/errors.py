"""Reasons for not opening a file that the window answers with a question."""

from sleepviewer.errors import SleepviewerError


class RateNeeded(SleepviewerError):
    """The file does not state its sampling rate, and a rate is never guessed."""


class LayoutNeeded(RateNeeded):
    """An array can be read in several ways, or not as described. Like a rate, that is for the user to say."""


class HypnogramOnly(SleepviewerError):
    """The file holds annotations and no signals."""
