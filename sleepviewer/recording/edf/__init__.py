"""Our own reader of EDF, EDF+ and BDF: lazy, true to gaps and rates, and tolerant of faulty headers."""

from sleepviewer.recording.edf.reader import read_edf_annotations

__all__ = ["read_edf_annotations"]
