"""The one table of ways to train a model."""

from collections.abc import Callable, Sequence
from importlib import import_module

from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import Progress
from sleepviewer.staging.model import Model
from sleepviewer.training.scored_nights import ScoredNight

# A recipe fits everything, calibration included, on the nights that it is given.
Recipe = Callable[[Sequence[ScoredNight], Progress], Model]

# Name → the module whose `train` is the recipe. It is imported only when chosen.
RECIPES = {
    "bundled": "sleepviewer.training.bundled_recipe",
}
_EXTRAS = {"torch": "deep"}


def find_recipe(name: str) -> Recipe:
    if name not in RECIPES:
        raise SleepviewerError(f"There is no recipe “{name}”. Choose one of: {', '.join(RECIPES)}.")
    try:
        return import_module(RECIPES[name]).train
    except ModuleNotFoundError as error:
        if error.name not in _EXTRAS:
            raise
        raise SleepviewerError(
            f"The recipe “{name}” needs {error.name}. Install it with: "
            f'pip install "sleepviewer[{_EXTRAS[error.name]}]"'
        ) from error
