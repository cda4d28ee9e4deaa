"""Turn a night's course into EEG, EOG, chin EMG and ECG, in µV."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from sleepviewer.recording.demo import waves
from sleepviewer.recording.demo.course import Course, smoothed
from sleepviewer.recording.demo.waves import RATE

HEAD_LABELS = ("E1-M2", "E2-M2", "F4-M1", "C4-M1", "O2-M1")
BODY_RATE = 200
NOISE_LOOP = 2**19  # samples, about an hour; repeating it under changing levels saves most of the time


@dataclass(frozen=True)
class Rhythm:
    band_hz: tuple[float, float]
    slope: float  # amplitude falls as frequency to this power
    rms_uv: Sequence[float]  # in W, N1, N2, N3 and R
    aroused_uv: float
    waxing: float  # how much it comes and goes within seconds
    field: Sequence[float]  # its share in each of HEAD_LABELS
    local: float  # how much of it each channel has to itself


@dataclass(frozen=True)
class Transient:
    shape: Callable[[Generator], np.ndarray]
    per_minute: Sequence[float]  # in W, N1, N2, N3 and R
    field: Sequence[float]


RHYTHMS = (
    Rhythm((0.4, 30), 0.75, (6.5, 8.5, 10, 11, 8), 9, 0.08, (0.6, 0.6, 1, 1, 0.8), 0.7),  # background
    Rhythm((0.6, 1.7), 0.6, (0, 1, 7, 36, 1), 3, 0.3, (0.38, 0.38, 1.15, 0.9, 0.5), 0.35),  # slow waves
    Rhythm((1.5, 3.5), 0.8, (1, 3, 6.5, 13, 3), 2, 0.25, (0.35, 0.35, 1.05, 1, 0.65), 0.5),  # delta
    Rhythm((4, 7), 0.5, (2, 5.5, 5.5, 6, 4.5), 3, 0.3, (0.35, 0.35, 0.9, 1, 0.85), 0.6),  # theta
    Rhythm((9.4, 10.4), 0, (15, 2.5, 1, 1, 2), 14, 0.35, (0.15, 0.15, 0.4, 0.6, 1.15), 0.45),  # alpha
    Rhythm((16, 28), 0.8, (3.2, 2.2, 1.2, 0.7, 1.7), 5, 0.15, (0.6, 0.6, 1.1, 1, 0.8), 0.8),  # beta
    Rhythm((25, 55), 0.3, (3, 1.3, 0.7, 0.6, 0.45), 7, 0.2, (1.1, 1.1, 1, 0.9, 0.9), 0.9),  # muscle
    Rhythm((0.15, 0.35), 0, (9, 30, 2, 0, 4), 9, 0.3, (1, -1, -0.08, 0, 0), 0.1),  # slow eye movements
)
TRANSIENTS = (
    Transient(waves.spindle, (0, 0, 5.5, 1.5, 0), (0.2, 0.2, 0.8, 1, 0.35)),
    Transient(waves.k_complex, (0, 0, 2, 1.5, 0), (0.4, 0.4, 1.15, 0.85, 0.3)),
    Transient(waves.vertex_wave, (0, 1.2, 0.5, 0, 0), (0.1, 0.1, 0.6, 1, 0.25)),
    Transient(waves.sawtooth_waves, (0, 0, 0, 0, 1.8), (0.2, 0.2, 0.9, 1, 0.35)),
    Transient(waves.blink, (7, 0, 0, 0, 0), (-0.8, 1, 0.4, 0.12, 0)),
    Transient(waves.rapid_eye_movements, (1.5, 0, 0, 0, 5), (1, -0.95, -0.12, -0.04, 0)),
)
CHIN_RMS_UV = (11, 6.5, 4.2, 3.6, 1.1)
HEART_BPM = (68, 63, 58, 56, 64)


def head_signals(course: Course, rng: Generator) -> np.ndarray:
    """One row for each of `HEAD_LABELS`, at `RATE`."""
    length = len(course.arousal) * RATE
    signals = np.zeros((len(HEAD_LABELS), length), np.float32)
    for rhythm in RHYTHMS:
        level = course.level(rhythm.rms_uv, rhythm.aroused_uv) * _wander(course, rng, 121, 0.12)
        envelope = _per_sample(level * _wander(course, rng, 3, rhythm.waxing), RATE)
        noise = _noise(rng, rhythm.band_hz, rhythm.slope, RATE)
        for signal, share in zip(signals, rhythm.field, strict=True):
            own = np.roll(noise, rng.integers(NOISE_LOOP))
            mixed = share * ((1 - rhythm.local**2) ** 0.5 * noise + rhythm.local * own)
            signal += np.resize(mixed, length) * envelope
    for transient in TRANSIENTS:
        for second in _onsets(course.level(transient.per_minute, 0), rng):
            _add(signals, second * RATE + rng.integers(RATE), np.outer(transient.field, transient.shape(rng)))
    return signals


def chin_signal(course: Course, rng: Generator) -> np.ndarray:
    """Tone that sinks with sleep and is lost in R, but for twitches."""
    tone = course.level(CHIN_RMS_UV, 24) * _wander(course, rng, 301, 0.15) * _wander(course, rng, 3, 0.07)
    envelope = _per_sample(tone, BODY_RATE)
    for second in _onsets(course.level((1.5, 0.2, 0, 0, 1)), rng):
        _add(envelope, second * BODY_RATE, rng.uniform(5, 16) * np.hanning(rng.integers(20, 90)))
    return np.resize(_noise(rng, (18, 80), 0.2, BODY_RATE), len(envelope)) * envelope


def ecg_signal(course: Course, rng: Generator) -> np.ndarray:
    seconds = np.arange(len(course.arousal))
    breath = np.sin(2 * np.pi * np.cumsum(0.23 * _wander(course, rng, 9, 0.1)))
    bpm = smoothed(course.level(HEART_BPM, 80), 7) * _wander(course, rng, 21, 0.025) + 2.5 * breath
    beats = np.cumsum(bpm / 60) - 1
    onsets_s = np.interp(np.arange(1, beats[-1]), beats, seconds)
    signal = np.resize(9 * _noise(rng, (0.2, 45), 0.6, BODY_RATE), len(seconds) * BODY_RATE)
    beat = waves.heartbeat(BODY_RATE)
    for onset_s in onsets_s:
        _add(signal, round(onset_s * BODY_RATE), beat * (1 + 0.05 * breath[int(onset_s)]))
    return signal


def _noise(rng: Generator, band_hz: tuple[float, float], slope: float, rate: int) -> np.ndarray:
    """A seamless loop of noise in a band with soft edges, with an RMS of 1."""
    hertz = np.fft.rfftfreq(NOISE_LOOP, 1 / rate)[1:]
    low, high = band_hz
    steepness = 40 if high < 1.2 * low else 8
    gain = hertz**-slope / np.sqrt((1 + (low / hertz) ** steepness) * (1 + (hertz / high) ** steepness))
    noise = np.fft.irfft(np.append(0, gain * np.exp(2j * np.pi * rng.random(len(gain)))))
    return (noise / noise.std()).astype(np.float32)


def _wander(course: Course, rng: Generator, width_s: int, depth: float) -> np.ndarray:
    """A factor for each second that drifts about 1."""
    drift = smoothed(rng.standard_normal(len(course.arousal) + 2 * width_s), width_s)
    return np.exp(depth * np.tanh(drift[width_s:-width_s] / drift.std() / 2) * 2)


def _per_sample(per_second: np.ndarray, rate: int) -> np.ndarray:
    values = per_second.astype(np.float32)
    rise = np.diff(values, append=values[-1])
    return (values[:, None] + rise[:, None] * np.arange(rate, dtype=np.float32) / rate).ravel()


def _onsets(per_minute: np.ndarray, rng: Generator) -> np.ndarray:
    """Seconds at which something happens: irregular, but with no long lull."""
    due = np.cumsum(per_minute / 60)
    marks = np.cumsum(rng.gamma(4, 1 / 4, int(2 * due[-1]) + 10))
    return np.searchsorted(due, marks[marks < due[-1]])


def _add(signal: np.ndarray, first: int, wave: np.ndarray) -> None:
    target = signal[..., first : first + wave.shape[-1]]
    target += wave[..., : target.shape[-1]]
