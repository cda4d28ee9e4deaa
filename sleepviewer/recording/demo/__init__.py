"""A generated night to try the program on. It shows what a PSG looks like, and measures nothing."""

from sleepviewer.recording.demo.writer import write_demo

__all__ = ["write_demo"]
