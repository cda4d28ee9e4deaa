"""Know a night by its content, without reading all of it.

The library finds reviews by this digest, so what goes into it must never change.
"""

import hashlib
import json
from collections.abc import Callable, Sequence

import numpy as np

PLACES = 64
CHANNELS_PER_PLACE = 8
WINDOW_SAMPLES = 1024


def content_digest(
    geometry: Sequence[object], lengths: Sequence[int], read: Callable[[int, int, int], np.ndarray]
) -> str:
    """Digest `geometry` and short windows from all over the night, as `read(channel, first, stop)` gives.

    `geometry` holds nothing that anonymising changes.
    """
    digest = hashlib.sha256(json.dumps([geometry, list(lengths)]).encode())
    per_place = min(CHANNELS_PER_PLACE, len(lengths))
    for place in range(PLACES):
        for turn in range(place * per_place, (place + 1) * per_place):
            channel = turn % len(lengths)
            window = min(WINDOW_SAMPLES, lengths[channel])
            first = (lengths[channel] - window) * place // (PLACES - 1)
            digest.update(read(channel, first, first + window).tobytes())
    return digest.hexdigest()[:32]
