"""One recipe per module, as its `RECIPE`. A module imports what is heavy only when it trains."""

import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sleepviewer.training.fitting.recipe import Recipe


def all_recipes() -> dict[str, "Recipe"]:
    """By name; those that ask least of the nights and the installation come first."""
    found = [import_module(f"{__name__}.{module.name}").RECIPE for module in pkgutil.iter_modules(__path__)]
    found.sort(key=lambda recipe: (recipe.extra or "", recipe.needs_recordings, recipe.name))
    return {recipe.name: recipe for recipe in found}
