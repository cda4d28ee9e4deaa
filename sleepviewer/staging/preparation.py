"""From a recording to clean signals and their features."""

from dataclasses import dataclass

import numpy as np

from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import Progress, part_of, silent
from sleepviewer.recording.model import Recording
from sleepviewer.scoring.stages import EPOCH_S
from sleepviewer.staging.channels import StagingChannels, no_eeg
from sleepviewer.staging.features import RATE, table_columns
from sleepviewer.staging.signals import Signal, interquartile_range, read_signal

# Interquartile ranges in µV: the least that is believable, the usual one, and the most.
AMPLITUDES = {"eeg": (10, 20, 60), "eog": (4, 20, 120), "emg": (0.3, 5, 60)}
_SHORT = 360  # epochs: a recording this short may be all wake or REM, at half the amplitude
_SWAMPED = 7  # times the night's usual amplitude; deep sleep reaches about four
_LEAST_USABLE = 0.5  # of the recorded epochs, for a channel to be worth using


@dataclass(frozen=True, eq=False)
class Prepared:
    signals: dict[str, Signal]  # by role: eeg, and those of occipital, eog and emg that are of use
    features: dict[str, np.ndarray]
    bad_signal: np.ndarray
    notices: list[str]


def prepare(recording: Recording, channels: StagingChannels, progress: Progress = silent) -> Prepared:
    if recording.n_epochs < 1:
        raise SleepviewerError(
            f"{recording.path.name} is too short to stage: it lasts {recording.span_s:g} s, and one epoch "
            f"is {EPOCH_S} s. It can still be viewed."
        )
    notices: list[str] = []
    eeg = _read_eeg(recording, channels, notices, part_of(progress, 0, 0.2))
    signals = {"eeg": eeg}
    for step, role in enumerate(("occipital", "eog", "emg"), start=1):
        derivation = getattr(channels, role)
        if derivation in (None, eeg.derivation):
            continue
        signal = read_signal(recording, derivation, part_of(progress, step * 0.2, (step + 1) * 0.2))
        if _mostly_usable(signal):
            signals[role] = signal
        else:
            notices.append(f"{derivation.name} was left out: it is flat or saturated most of the time.")
    for role, signal in signals.items():
        if role in AMPLITUDES:
            notices += _rescale(signal, *AMPLITUDES[role])
    features = _features(signals, part_of(progress, 0.8, 1))
    bad_signal = eeg.recorded & (~eeg.usable | _swamped(eeg) | _like_noise(features))
    if bad_signal.any():
        notices.append(f"The EEG is flat, saturated or swamped by noise in {_epochs(bad_signal)}.")
    return Prepared(signals, features, bad_signal, notices)


def _read_eeg(
    recording: Recording, channels: StagingChannels, notices: list[str], progress: Progress
) -> Signal:
    if channels.eeg is None:
        raise no_eeg(recording)
    eeg = read_signal(recording, channels.eeg, progress)
    for derivation in channels.backups:
        if not (eeg.recorded & ~eeg.usable).any() and eeg.usable.any():
            break
        backup = read_signal(recording, derivation, part_of(progress, 1, 1))
        if not _mostly_usable(eeg) and backup.usable.sum() > eeg.usable.sum():
            notices.append(
                f"{derivation.name} was used, as {eeg.derivation.name} is flat or saturated most of the time."
            )
            eeg, backup = backup, eeg
        notices += _mend(eeg, backup)
    if not eeg.usable.any():
        raise SleepviewerError(
            f"{recording.path.name} cannot be staged: {eeg.derivation.name} is flat, saturated or missing "
            "throughout. Choose another EEG channel for staging (--eeg), or score the night by hand."
        )
    return eeg


def _mend(eeg: Signal, backup: Signal) -> list[str]:
    """Fill the faults of `eeg` from `backup`, brought to the same amplitude."""
    mended, both = backup.usable & ~eeg.usable, backup.usable & eeg.usable
    if not mended.any():
        return []
    own, other = (both, both) if both.any() else (eeg.usable, backup.usable)
    backup.scale(np.median(eeg.amplitudes[own]) / np.median(backup.amplitudes[other]))
    eeg.epochs[mended], eeg.amplitudes[mended] = backup.epochs[mended], backup.amplitudes[mended]
    eeg.sites[mended] = backup.sites[mended]
    eeg.usable |= mended
    eeg.recorded |= mended
    return [
        f"{backup.derivation.name} was used in {_epochs(mended)} in which {eeg.derivation.name} is flat or "
        "saturated."
    ]


def _rescale(signal: Signal, least: float, usual: float, most: float) -> list[str]:
    """True microvolts are kept: amplitude tells deep sleep from light, above all in a short recording."""
    amplitude = _amplitude(signal)
    if signal.usable.sum() < _SHORT:
        least /= 2
    if signal.in_microvolts and least <= amplitude <= most:
        return []
    reason = (
        f"its amplitude of {amplitude:.3g} µV is implausible"
        if signal.in_microvolts
        else "its unit is unknown"
    )
    signal.scale(usual / amplitude)
    signal.in_microvolts = False
    return [f"{signal.derivation.name} was rescaled for staging, as {reason}."]


def _amplitude(signal: Signal) -> float:
    """The interquartile range within spans of 2 s, so that sweat and drift don't count."""
    spans = signal.epochs[:, ::5][signal.usable & ~_swamped(signal)].reshape(-1, 2 * RATE // 5)
    return float(interquartile_range((spans - spans.mean(axis=1, keepdims=True)).ravel()))


def _features(signals: dict[str, Signal], progress: Progress) -> dict[str, np.ndarray]:
    roles = [signals.get(role) for role in ("eeg", "occipital", "eog")]
    eeg = signals["eeg"]
    return {
        **table_columns([(s.epochs, s.usable) if s else None for s in roles], progress),
        "unit_known": np.full(len(eeg.usable), eeg.in_microvolts),
        "site": eeg.sites,
    }


def _mostly_usable(signal: Signal) -> bool:
    return bool(signal.usable.sum() > _LEAST_USABLE * signal.recorded.sum())


def _swamped(signal: Signal) -> np.ndarray:
    return signal.amplitudes > _SWAMPED * np.median(signal.amplitudes[signal.usable])


def _like_noise(features: dict[str, np.ndarray]) -> np.ndarray:
    """EEG has far more power per hertz below 4 Hz than at 13–30 Hz. White noise and muscle don't."""
    delta, _, _, beta, _ = features["stft_relative_power"].T
    return delta < 0.33 * beta


def _epochs(marked: np.ndarray) -> str:
    return "1 epoch" if marked.sum() == 1 else f"{marked.sum()} epochs"
