"""Multitaper spectra of epochs."""

import numpy as np

WINDOW_S = 5
N_TAPERS = 3
TOP_HZ = 30.0


def multitaper(epochs: np.ndarray, rate: float, top_hz: float = TOP_HZ) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies up to `top_hz`, and each row's power density (unit² per Hz) at them.

    The mean over 5 s windows and three sine tapers, which need no eigenvalue solver.
    """
    size = min(max(2, round(WINDOW_S * rate)), epochs.shape[1])
    n_windows = epochs.shape[1] // size
    windows = epochs[:, : n_windows * size].reshape(len(epochs), n_windows, 1, size)
    windows = windows - windows.mean(axis=-1, keepdims=True)
    orders = np.arange(1, N_TAPERS + 1)[:, None]
    tapers = np.sqrt(2 / (size + 1)) * np.sin(np.pi * orders * np.arange(1, size + 1) / (size + 1))
    hz = np.fft.rfftfreq(size, 1 / rate)
    hz = hz[hz <= top_hz]
    spectra = np.fft.rfft(windows * tapers.astype(np.float32))[..., : len(hz)]
    return hz, (spectra.real**2 + spectra.imag**2).mean(axis=(1, 2)) * 2 / rate
