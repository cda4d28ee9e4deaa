"""What a file can leave open, and how a reader asks about it."""

from collections.abc import Iterable
from dataclasses import dataclass

from sleepviewer.errors import SleepviewerError
from sleepviewer.scoring.stages import Stage

W, N1, N2, N3, R = Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R
CODINGS = {
    "aasm": {0: W, 1: N1, 2: N2, 3: N3, 4: R},
    "rk": {0: W, 1: N1, 2: N2, 3: N3, 4: N3, 5: R},
    "ucd": {0: W, 1: R, 2: N1, 3: N2, 4: N3, 5: N3},
    "dreams": {5: W, 4: R, 3: N1, 2: N2, 1: N3, 0: N3},
}
DATE_ORDERS = ("day-first", "month-first")
MAX_EPOCH_S = 3600
MOST_ANSWERS_NAMED = 12


@dataclass(frozen=True)
class Choices:
    """Each is used only where the file itself does not settle the matter."""

    coding: str | None = None
    column: str | None = None
    session: str | None = None
    dates: str | None = None
    epoch_s: float | None = None

    def __post_init__(self) -> None:
        for option, allowed in (("coding", CODINGS), ("dates", DATE_ORDERS)):
            if (value := getattr(self, option)) is not None:
                if value.lower() not in allowed:
                    raise Unreadable(f"--{option} cannot be “{value}”. Use one of: {', '.join(allowed)}.")
                object.__setattr__(self, option, value.lower())
        if self.epoch_s is not None and not 1 <= self.epoch_s <= MAX_EPOCH_S:
            raise Unreadable(f"--epoch-length must be from 1 to {MAX_EPOCH_S} seconds.")


class Unreadable(SleepviewerError):
    """The cause and the way out. `reading.naming` puts the file's name in front."""


class NoStages(Unreadable):
    def __init__(self) -> None:
        super().__init__(
            "No sleep stages were found in it. A hypnogram needs stages such as W, N1, N2, N3 and R, "
            "or their integer codes. Export the scoring again, or choose another file."
        )


class Faulty(Unreadable):
    """It is a hypnogram, but cannot be read as it stands."""


class Ambiguous(Faulty):
    """The file can be read in several ways. `option` is the field of `Choices` that takes an answer."""

    def __init__(self, option: str, question: str, answers: Iterable[str]) -> None:
        self.option, self.question, self.answers = option, question, tuple(answers)
        flag = "epoch-length" if option == "epoch_s" else option
        more = ", …" if len(self.answers) > MOST_ANSWERS_NAMED else "."
        super().__init__(
            f"{question} Choose with --{flag}: {', '.join(self.answers[:MOST_ANSWERS_NAMED])}{more}"
        )


def pick(option: str, question: str, names: list[str], wanted: str | None) -> int:
    """The index of the name that was asked for, by its text or else by its number from 1."""
    if len(names) == 1:
        return 0
    if wanted is not None:
        for candidates in ([name.casefold() for name in names], [str(n + 1) for n in range(len(names))]):
            if wanted.strip().casefold() in candidates:
                return candidates.index(wanted.strip().casefold())
        question += f" None is called “{wanted}”."
    raise Ambiguous(option, question, names)


def quoted(text: str) -> str:
    """A file's own text, short enough for a message."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text[:40])
    return f"“{printable}{'…' if len(text) > 40 else ''}”"
