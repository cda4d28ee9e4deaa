"""YASA's pretrained stager as a member of the ensemble (Vallat and Walker 2021, doi 10.7554/eLife.70092)."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Self

import numpy as np

from sleepviewer.progress import Progress, part_of
from sleepviewer.staging.channels import site_of
from sleepviewer.staging.night import Site
from sleepviewer.staging.periods import sleep_periods
from sleepviewer.staging.signals import Signal
from sleepviewer.staging.yasa_child import receive, send

# YASA's share of the vote. It learned on central EEG from many clinics, our members on Fpz-Cz from one.
WEIGHTS = {Site.CENTRAL: 0.5, Site.UNKNOWN: 0.45, Site.FRONTAL: 0.4, Site.OCCIPITAL: 0.35, Site.FPZ_CZ: 0.2}
EMG_WEIGHT = 0.05  # on top, as YASA alone reads the chin
_ROLES = ("eeg", "eog", "emg")
_WORTH_A_RUN = 10  # epochs
_WHOLE_NIGHT = 480  # epochs
_USUAL_WAIT_S = 5


class MemberFailed(Exception):
    """The message is the cause."""


class YasaProcess:
    """Starts at once, so that YASA's imports overlap the caller's own work. Killed on leaving the context."""

    def __init__(self) -> None:
        self._talker = ThreadPoolExecutor(1, "yasa")
        self._child: subprocess.Popen[bytes] | None = None
        with suppress(OSError):
            self._child = _start_child()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            self._child.kill()
            self._talker.shutdown()
            with suppress(OSError), self._child:  # closes the pipes and reaps it
                pass

    def features(
        self, signals: Mapping[str, Signal], stages: np.ndarray, progress: Progress
    ) -> dict[str, np.ndarray]:
        """YASA's probabilities and weight per epoch. Our own `stages` show where the nights are."""
        probabilities = np.full((len(stages), 5), np.nan, np.float32)
        weight = np.zeros(len(stages), np.float32)
        runs = list(_runs(signals, stages))
        for index, (roles, rows) in enumerate(runs):
            request = {role: signals[role].epochs[rows] for role in roles}
            probabilities[rows] = self._ask(
                request, part_of(progress, index / len(runs), (index + 1) / len(runs))
            )
            weight[rows] = _weight(site_of(signals["eeg"].derivation), roles, len(rows))
        return {"yasa": probabilities, "yasa_weight": weight}

    def _ask(self, request: dict[str, np.ndarray], progress: Progress) -> np.ndarray:
        pending, started = self._talker.submit(self._exchange, request), time.monotonic()
        while wait([pending], timeout=0.05).not_done:
            waited = time.monotonic() - started
            progress(waited / (waited + _USUAL_WAIT_S), "Asking YASA")
        return pending.result()

    def _exchange(self, request: dict[str, np.ndarray]) -> np.ndarray:
        if not (self._child and self._child.stdin and self._child.stdout):
            raise MemberFailed("its process could not be started")
        with suppress(OSError):  # a child that has ended may have left the reason
            send(self._child.stdin, request)
        try:
            answer = receive(self._child.stdout)
        except (EOFError, OSError):
            raise MemberFailed("its process ended early") from None
        if "error" in answer:
            raise MemberFailed(str(answer["error"]))
        return answer["probabilities"]


def _weight(site: Site, roles: list[str], n_epochs: int) -> float:
    """YASA learned on whole nights, so on a short recording it counts down to half as much."""
    return (WEIGHTS[site] + EMG_WEIGHT * ("emg" in roles)) * min(0.5 + 0.5 * n_epochs / _WHOLE_NIGHT, 1)


def _runs(signals: Mapping[str, Signal], stages: np.ndarray) -> Iterator[tuple[list[str], np.ndarray]]:
    """The channels and epochs of each run; a later one overrules an earlier one.

    YASA scales its features to all that it is given, so it gets one night at a time, without faulty epochs.
    """
    roles = [role for role in _ROLES if role in signals]
    complete = np.all([signals[role].usable for role in roles], axis=0)
    for period in sleep_periods(stages):
        epochs = np.arange(period.start, period.stop)
        with_eeg, with_all = epochs[signals["eeg"].usable[period]], epochs[complete[period]]
        if len(with_eeg) - len(with_all) >= _WORTH_A_RUN:
            yield ["eeg"], with_eeg
        if len(with_all):
            yield roles, with_all


def _start_child() -> subprocess.Popen[bytes]:
    frozen = getattr(sys, "frozen", False)
    # -P and our own import path: a Python file that lies beside the user's nights is not imported.
    arguments = ["--yasa-child"] if frozen else ["-P", "-m", "sleepviewer.staging.yasa_child"]
    environment = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "MPLBACKEND": "agg"}
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **environment, "OMP_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
