"""View a night of sleep, stage it automatically, and correct it in few keystrokes."""

__version__ = "0.1.0"
