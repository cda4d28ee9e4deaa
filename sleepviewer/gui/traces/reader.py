"""Samples for the page, cached so that the next page is ready before it is asked for."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from sleepviewer.dsp.filters import Band
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.jobs import Job
from sleepviewer.gui.traces.page import Row
from sleepviewer.progress import Progress, part_of
from sleepviewer.recording.derivation import Derivation
from sleepviewer.workflow.signals import fitting_scale, night_envelope, read_filtered

LONGEST_READ_S = 600  # longer pages are drawn from envelopes, which a worker computes
LONGEST_CACHED_S = 60
ENVELOPE_RATE = 2.0


class PageReader:
    """Serves one recording."""

    def __init__(self, desk: Desk, on_envelopes: Callable[[], None]) -> None:
        self._desk = desk
        self.recording = desk.recording
        self._on_envelopes = on_envelopes
        self._envelopes: dict[tuple[Derivation, Band], np.ndarray] = {}
        self._requested: set[tuple[Derivation, Band]] = set()
        self._job: Job | None = None
        self._read = lru_cache(maxsize=128)(partial(read_filtered, self.recording))
        self.scale = lru_cache(maxsize=1024)(partial(fitting_scale, self.recording))

    def samples(self, row: Row, start_s: float, stop_s: float) -> tuple[np.ndarray, float, float]:
        """Values, the time of the first, and their rate. No values while a worker is still at it."""
        key = (row.trace.derivation, row.style.band)
        if stop_s - start_s > LONGEST_READ_S + 1:
            first = int(start_s)
            values = self._envelopes.get(key, np.empty(0))[2 * first : 2 * int(stop_s)]
            return values, first, ENVELOPE_RATE
        rate = row.trace.derivation.rate(self.recording)
        start_s, stop_s = start_s - 1 / rate, stop_s + 2 / rate  # so that a slow signal reaches both edges
        read = self._read if stop_s - start_s < LONGEST_CACHED_S else self._read.__wrapped__
        return read(*key, start_s, stop_s), round(start_s * rate) / rate, rate

    def prepare(self, rows: tuple[Row, ...], start_s: float, stop_s: float) -> None:
        """Get ready for a page that may come."""
        if stop_s - start_s < LONGEST_CACHED_S:
            for row in rows:
                self.samples(row, start_s, stop_s)
        elif stop_s - start_s > LONGEST_READ_S + 1:
            self._request_envelopes({(row.trace.derivation, row.style.band) for row in rows})

    def _request_envelopes(self, keys: set[tuple[Derivation, Band]]) -> None:
        if self._job and not self._job.active:
            self._requested = set(self._envelopes)
        missing = list(keys - self._requested)
        if not missing:
            return
        self._requested.update(missing)

        def work(progress: Progress) -> dict[tuple[Derivation, Band], np.ndarray]:
            share = 1 / len(missing)
            return {
                key: night_envelope(self.recording, *key, part_of(progress, i * share, (i + 1) * share))
                for i, key in enumerate(missing)
            }

        def done(envelopes: dict[tuple[Derivation, Band], np.ndarray]) -> None:
            self._envelopes.update(envelopes)
            self._on_envelopes()

        self._job = self._desk.jobs.start(work, done, title="Drawing the night")
