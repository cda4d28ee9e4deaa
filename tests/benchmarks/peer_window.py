"""mne-qt-browser on a night, with all channels shown and filtered."""

import os
import sys
import time

import mne
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.benchmarks.stopwatch import TURNS, Stopwatch, pause, report

mne.viz.set_browser_backend("qt")
raw = mne.io.read_raw_edf(sys.argv[1], verbose="error")
window = raw.plot(
    duration=30, n_channels=20, highpass=0.3, lowpass=35, precompute=False, use_opengl=False, splash=False
)
window.resize(1600, 1000)
QApplication.processEvents()
first_page = time.time()
pause(1000)
watch = Stopwatch(window.mne.view.viewport())
turns = [watch.key(window, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier) for _ in range(TURNS)]
assert window.mne.t_start > 29 * TURNS
report(first_page_at=first_page, turns=turns)
os._exit(0)
