"""The options of a recipe, which `train` and `evaluate` share."""

from typing import Annotated

from typer import Option

Tune = Annotated[int, Option(min=0, metavar="N", help="Try N settings of the recipe, and keep the best.")]
Post = Annotated[
    str | None,
    Option(metavar="NAME", help="End with none, convolution, hmm or rules. Default: the recipe's."),
]
Join = Annotated[bool, Option("--join", help="Join the recipe's model to the bundled ensemble.")]
Channels = Annotated[
    list[str] | None,
    Option(
        "--channel",
        metavar="LABEL",
        help="A channel for the recipe; repeat it for more. Default: those that all the nights share.",
    ),
]
