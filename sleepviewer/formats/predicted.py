"""Which epochs a model staged, as text like "1-20 25-25", for formats that have no column for it."""

import re
from dataclasses import replace

import numpy as np

from sleepviewer.dsp.drawing import runs
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import Source, Stage


def predicted_ranges(hypnogram: Hypnogram) -> str:
    """Empty if a person gave every stage."""
    predicted = ~hypnogram.reviewed & (hypnogram.stages != Stage.UNSCORED)
    return " ".join(f"{first + 1}-{stop}" for first, stop in runs(predicted) if predicted[first])


def with_predicted(hypnogram: Hypnogram, ranges: str) -> Hypnogram:
    if not ranges:
        return hypnogram
    sources = np.full(len(hypnogram.stages), None, dtype=object)
    sources.fill(Source.IMPORTED)
    for first, last in re.findall(r"(\d{1,6})-(\d{1,6})", ranges)[: len(sources)]:
        sources[max(int(first) - 1, 0) : int(last)].fill(Source.PREDICTED)
    sources[hypnogram.stages == Stage.UNSCORED] = None
    return replace(hypnogram, sources=tuple(sources))
