"""Make samples fit for drawing."""

import numpy as np


def extremes(signal: np.ndarray, n_bins: int) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and highest value in each of `n_bins` equal parts; NaN where a part has no value."""
    starts = np.arange(n_bins) * len(signal) // n_bins
    return np.fmin.reduceat(signal, starts), np.fmax.reduceat(signal, starts)


def decimated(signal: np.ndarray, n_columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Positions (in samples) and values of at most two points per pixel column. No peak is lost."""
    if len(signal) <= 2 * n_columns:
        return np.arange(len(signal), dtype=float), signal
    low, high = extremes(signal, n_columns)
    starts = np.arange(n_columns + 1) * len(signal) // n_columns
    # Following the signal's direction keeps a slope a clean line instead of a saw.
    rising = signal[starts[1:] - 1] >= signal[starts[:-1]]
    values = np.column_stack([np.where(rising, low, high), np.where(rising, high, low)]).ravel()
    return np.repeat((starts[:-1] + starts[1:] - 1) / 2, 2), values


def clipped(signal: np.ndarray, limit: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The signal held within ±`limit`, and which samples were beyond it."""
    if limit is None:
        return signal, np.zeros(len(signal), dtype=bool)
    return np.clip(signal, -limit, limit), np.abs(signal) > limit


def runs(values: np.ndarray) -> list[tuple[int, int]]:
    """First and stop index of each stretch of equal values."""
    edges = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1).tolist(), len(values)]
    return [(edges[i], edges[i + 1]) for i in range(len(edges) - 1)] if len(values) else []
