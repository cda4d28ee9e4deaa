"""The stages, and what else is said of an epoch."""

from enum import IntEnum, StrEnum

EPOCH_S = 30


class Stage(IntEnum):
    """The values are those of stage arrays, and the columns of probability arrays."""

    UNSCORED = -1
    W = 0
    N1 = 1
    N2 = 2
    N3 = 3
    R = 4

    @property
    def label(self) -> str:
        return "?" if self is Stage.UNSCORED else self.name


STAGES = (Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R)
LEVELS = (Stage.W, Stage.R, Stage.N1, Stage.N2, Stage.N3)  # a hypnogram's rows, from the top

# From Okabe and Ito's colour-blind-safe palette.
STAGE_COLOURS = {
    Stage.W: "#E69F00",
    Stage.N1: "#56B4E9",
    Stage.N2: "#0072B2",
    Stage.N3: "#009E73",
    Stage.R: "#CC79A7",
    Stage.UNSCORED: "#8A9099",
}


class Source(StrEnum):
    """Where an epoch's stage came from. A model changes only `PREDICTED` epochs."""

    PREDICTED = "predicted"
    CONFIRMED = "confirmed"
    CORRECTED = "corrected"
    IMPORTED = "imported"


class Flag(StrEnum):
    """A scorer's mark on an epoch."""

    ARTEFACT = "artefact"
    UNSURE = "unsure"
