"""What a user may choose for any recipe."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RecipeOptions:
    tune: int = 0  # trials of the search for settings
    post: str | None = None  # None is the recipe's own post-processor
    join: bool = False  # with the bundled ensemble
    channels: tuple[str, ...] = ()  # none means those that all the nights share
