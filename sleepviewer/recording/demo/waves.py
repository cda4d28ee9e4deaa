"""The graphoelements of sleep, each a little different every time. All are in µV, negative downwards."""

import numpy as np
from numpy.random import Generator

RATE = 128


def spindle(rng: Generator) -> np.ndarray:
    time = _time(rng.uniform(0.9, 2.0))
    cycles = rng.normal(13.3, 0.45) * time - 0.2 * time**2
    return rng.uniform(22, 38) * np.hanning(len(time)) * np.sin(2 * np.pi * cycles)


def k_complex(rng: Generator) -> np.ndarray:
    """A sharp negative wave, then a slower positive one, often with a spindle on its tail."""
    time = _time(4.0) / rng.uniform(0.85, 1.25)
    shape = 0.18 * _bump(time, 0.35, 0.07) - _bump(time, 0.6, 0.11) + 0.62 * _bump(time, 1.0, 0.2)
    wave = rng.uniform(65, 115) * (shape - 0.12 * _bump(time, 1.7, 0.35))
    if rng.random() < 0.5:
        tail = spindle(rng)
        wave[RATE : RATE + len(tail)] += 0.8 * tail
    return wave


def vertex_wave(rng: Generator) -> np.ndarray:
    time = _time(0.8)
    return rng.uniform(30, 55) * (0.35 * _bump(time, 0.42, 0.08) - _bump(time, 0.27, 0.04))


def sawtooth_waves(rng: Generator) -> np.ndarray:
    time = _time(rng.uniform(1.5, 3.5))
    phase = 2 * np.pi * rng.uniform(2.4, 3.6) * time
    teeth = np.sin(phase) + 0.4 * np.sin(2 * phase) + 0.15 * np.sin(3 * phase)
    return rng.uniform(10, 18) * np.hanning(len(time)) ** 0.5 * teeth


def blink(rng: Generator) -> np.ndarray:
    time = _time(0.9) / rng.uniform(0.06, 0.09)
    return rng.uniform(70, 130) * (time / 2) ** 2 * np.exp(2 - time)


def rapid_eye_movements(rng: Generator) -> np.ndarray:
    """A burst of glances to and fro. Each rises in a tenth of a second and fades as an amplifier lets it."""
    time = _time(10.0)
    wave = np.zeros(len(time))
    side = rng.choice((-1, 1))
    for onset in np.cumsum(rng.uniform(0.35, 1.2, rng.integers(1, 7))):
        since = np.maximum(time - onset, 0)
        wave += side * rng.uniform(45, 140) * (1 - np.exp(-((since / 0.07) ** 2))) * np.exp(-since / 0.5)
        side = -side
    return wave


def heartbeat(rate: int) -> np.ndarray:
    """P, Q, R, S and T waves."""
    time = np.arange(round(0.7 * rate)) / rate
    parts = (
        (90, 0.09, 0.022),
        (-90, 0.222, 0.008),
        (950, 0.25, 0.01),
        (-230, 0.278, 0.009),
        (230, 0.52, 0.045),
    )
    return np.sum([height * _bump(time, centre, width) for height, centre, width in parts], axis=0)


def _time(duration_s: float) -> np.ndarray:
    return np.arange(round(duration_s * RATE)) / RATE


def _bump(time: np.ndarray, centre_s: float, width_s: float) -> np.ndarray:
    return np.exp(-0.5 * ((time - centre_s) / width_s) ** 2)
