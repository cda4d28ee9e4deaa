"""Recordings made from arrays."""

from pathlib import Path

import numpy as np

from sleepviewer.recording.model import Channel, ChannelType, Recording

_TYPES = {"EOG": ChannelType.EOG, "Chin": ChannelType.CHIN_EMG, "ECG": ChannelType.ECG}


class _Samples(list):
    def read(self, channel, first, stop):
        values = np.full(stop - first, np.nan, np.float32)
        inside = self[channel][max(first, 0) : stop]
        values[max(-first, 0) :][: len(inside)] = inside
        return values


def recording_of(signals, rate=100, microvolts=True):
    """`signals` maps labels to samples, or to samples and their own rate."""
    pairs = {label: s if isinstance(s, tuple) else (s, rate) for label, s in signals.items()}
    channels = tuple(
        Channel(label, _TYPES.get(label, ChannelType.EEG), "uV" * microvolts, hz, 1.0 if microvolts else None)
        for label, (_, hz) in pairs.items()
    )
    span_s = max(samples.size / hz for samples, hz in pairs.values())
    samples = _Samples([samples.ravel() for samples, _ in pairs.values()])
    return Recording(Path("night.edf"), channels, span_s, samples, identity="test")


def eeg_like(n_epochs, seed=0):
    """Epochs × samples of 1/f noise at 100 Hz, with an interquartile range of about 20."""
    hz = np.fft.rfftfreq(n_epochs * 3000, 1 / 100)
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=n_epochs * 3000))
    samples = np.fft.irfft(spectrum * (hz > 0.5) * (hz < 45) / (1 + hz))
    return (15 * samples / samples.std()).reshape(n_epochs, -1).astype(np.float32)
