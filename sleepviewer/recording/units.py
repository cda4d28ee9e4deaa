"""Units of voltage, and whether an EEG's amplitude bears its unit out."""

import re
from dataclasses import replace

import numpy as np

from sleepviewer.recording.electrodes import is_mastoid_only
from sleepviewer.recording.model import Channel, ChannelType, Recording

_VOLT = r"(?:v|volts?|в)"
_MICROVOLTS = {
    rf"(?:n|nano){_VOLT}": 1e-3,
    # After u and mu: what becomes of µ in DOS and Shift JIS files, and after a lossy conversion.
    rf"(?:u|μ|micro|mikro|mc|мк|æ|\x83ê|âμ|\?|\ufffd){_VOLT}": 1.0,
    rf"(?:m|milli|м){_VOLT}": 1e3,
    _VOLT: 1e6,
}

# Real EEG has an interquartile range of about 6 to 100 µV, and mostly 15 to 35.
PLAUSIBLE_SPREAD_UV = (4.0, 130.0)
WINDOWS = 16
WINDOW_S = 4.0
MAINS_HZ = 50


def microvolts_per(unit: str) -> float | None:
    """The size of a unit in µV, or None if it is no voltage."""
    spelling = re.sub(r"[\s\[\]().-]", "", unit).casefold()
    return next((size for pattern, size in _MICROVOLTS.items() if re.fullmatch(pattern, spelling)), None)


def with_checked_scales(recording: Recording) -> Recording:
    """The same night, with a warning and no microvolt scale wherever the EEG's unit cannot be right."""
    eeg = [c for c in recording.channels if c.type is ChannelType.EEG and c.usable]
    warnings = []
    for unit in dict.fromkeys(c.unit for c in eeg if not c.microvolts_per_unit):
        cause = f"the unit “{unit}” is no voltage" if unit else "no unit is given"
        warnings.append(_unknown_scale([c for c in eeg if c.unit == unit], cause))

    # A mastoid may lie right beside the reference, so its amplitude says nothing.
    spreads = _spreads_uv(
        recording, [c for c in eeg if c.microvolts_per_unit and not is_mastoid_only(c.label)]
    )
    low, high = PLAUSIBLE_SPREAD_UV
    doubted = [c for c, spread in spreads.items() if not low <= spread <= high]
    if doubted:
        cause = (
            f"the signal spans about {spreads[doubted[0]]:,.3g} µV, where EEG spans 6 to 100 "
            "(interquartile range), so the unit or the gain is probably wrong"
        )
        wrong_units = {c.unit for c in doubted} - {c.unit for c in spreads if c not in doubted}
        alike = (ChannelType.EEG, ChannelType.EOG, ChannelType.CHIN_EMG)
        doubted = [
            c for c in recording.channels if c in doubted or (c.type in alike and c.unit in wrong_units)
        ]
        warnings.append(_unknown_scale(doubted, cause))
    channels = tuple(replace(c, microvolts_per_unit=None) if c in doubted else c for c in recording.channels)
    return replace(recording, channels=channels, warnings=(*recording.warnings, *warnings))


def _unknown_scale(channels: list[Channel], cause: str) -> str:
    names = ", ".join(channel.label for channel in channels[:4])
    if len(channels) > 4:
        names += f" and {len(channels) - 4} more"
    return f"{names}: {cause}. Amplitudes are not shown in µV, and staging rescales the signal."


def _spreads_uv(recording: Recording, channels: list[Channel]) -> dict[Channel, float]:
    """The typical interquartile range of each channel that is not flat throughout."""
    channels = [c for c in channels if c.rate * WINDOW_S >= 32]
    windows: dict[Channel, list[np.ndarray]] = {channel: [] for channel in channels}
    for start_s in _window_starts(recording):
        for channel in channels:
            window = recording.read(channel.label, start_s, start_s + WINDOW_S)
            if np.isfinite(window).all() and window.min() < window.max():
                windows[channel].append(window[: int(channel.rate * WINDOW_S) - 1])
    return {
        channel: _spread(np.array(found, float), channel.rate) * (channel.microvolts_per_unit or 1)
        for channel, found in windows.items()
        if found
    }


def _window_starts(recording: Recording) -> np.ndarray:
    """Times spread evenly over what was recorded."""
    count = min(WINDOWS, int(recording.duration_s / WINDOW_S))
    starts = (np.arange(count) + 0.5) * recording.duration_s / max(count, 1) - WINDOW_S / 2
    for gap_start, gap_end in recording.gaps:
        starts[starts >= gap_start] += gap_end - gap_start
    return starts


def _spread(windows: np.ndarray, rate: float) -> float:
    """The median window's interquartile range, without offset, drift and most mains hum."""
    width = max(round(rate / MAINS_HZ), 1)
    length = windows.shape[1] // width
    smooth = windows[:, : length * width].reshape(len(windows), length, width).mean(axis=2)
    ramp = np.linspace(-1, 1, length)
    level = np.sort(smooth - np.outer(smooth @ ramp / (ramp @ ramp), ramp))
    ranges = np.sort(level[:, length * 3 // 4] - level[:, length // 4])
    return float(ranges[len(ranges) // 2])
