"""Find any way to train a model by its name."""

from collections.abc import Callable, Sequence
from importlib import import_module

from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import Progress
from sleepviewer.staging.model import Model
from sleepviewer.training import extras
from sleepviewer.training.cookbook import all_recipes
from sleepviewer.training.fitting.options import RecipeOptions
from sleepviewer.training.fitting.plan import in_cookbook
from sleepviewer.training.fitting.training import check_recipe, train_recipe
from sleepviewer.training.scored_nights import ScoredNight

# It fits everything, calibration included, on the nights that it is given.
Trainer = Callable[[Sequence[ScoredNight], Progress], Model]

# Those outside the cookbook, which make ensembles: the module whose `train` it is, and the extra it needs.
_ENSEMBLES = {
    "adapted": ("sleepviewer.training.adaptation", None),
    "bundled": ("sleepviewer.training.bundled_recipe", "deep"),
}


def find_recipe(name: str, options: RecipeOptions | None = None) -> Trainer:
    """Whatever is wrong with the request is refused here, before any night is read."""
    chosen = options or RecipeOptions()
    if in_cookbook(name):
        check_recipe(name, chosen)
        return lambda nights, progress: train_recipe(name, nights, chosen, progress)
    if name not in _ENSEMBLES:
        names = ", ".join([*all_recipes(), *_ENSEMBLES])
        raise SleepviewerError(f"There is no recipe “{name}”. Choose one of: {names}.")
    if chosen != RecipeOptions():
        raise SleepviewerError(
            f"The recipe “{name}” takes none of --tune, --post, --join and --channel. "
            "Leave them out, or choose another --recipe."
        )
    module, extra = _ENSEMBLES[name]
    if lacking := extras.missing(extra):
        raise SleepviewerError(f"The recipe “{name}” cannot be trained. {lacking}")
    return lambda nights, progress: import_module(module).train(nights, progress)
