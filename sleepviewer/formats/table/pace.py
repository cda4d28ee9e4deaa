"""Whether a table's rows are epochs or bouts, and what that says of times that have no unit."""

from dataclasses import dataclass

import numpy as np

from sleepviewer.formats.choices import Ambiguous, Choices
from sleepviewer.formats.table.clock_times import HOUR_S
from sleepviewer.formats.table.dialects import Dialect
from sleepviewer.formats.table.time_columns import TELLING_CHANGES, finer_than_epochs
from sleepviewer.scoring.clock import DAY_S
from sleepviewer.scoring.stages import EPOCH_S

LONGEST_EPOCH_S = 60
SHORTEST_BOUT_S = 20  # of the median bout, in a table with a row for each second
EPOCHS_IN_A_DAY = DAY_S // EPOCH_S
_EPOCH_IN_UNITS = {"minutes": 60, "hours": HOUR_S, "milliseconds": 0.001}


@dataclass
class Pace:
    bouts: list[int]  # the number of rows from each change of stage to the next
    dialect: Dialect
    choices: Choices

    @property
    def repeats(self) -> bool:
        """Whether a stage often follows itself, as it does with a row for each epoch."""
        return len(self.bouts) < 0.9 * sum(self.bouts)

    @property
    def lists_bouts(self) -> bool:
        return len(self.bouts) > TELLING_CHANGES and not self.repeats

    @property
    def epoch_s(self) -> float:
        return self.dialect.epoch_s or self.choices.epoch_s or EPOCH_S

    def guess_unit(self, step: float, onsets: np.ndarray) -> tuple[float, list[str]]:
        """The seconds in one unit of `onsets`, whose heading names none; and notices."""
        each_epoch = self.repeats or np.allclose(np.diff(onsets), step)
        if self.choices.epoch_s and each_epoch:
            return self.choices.epoch_s / step, []
        if step == 1 and each_epoch and np.median(self.bouts) < SHORTEST_BOUT_S:
            return self.epoch_s, ["Its times have no unit, and were taken as the numbers of epochs."]
        for name, unit_s in _EPOCH_IN_UNITS.items():
            whole_epochs = unit_s != HOUR_S and not (np.diff(onsets) * unit_s % EPOCH_S).any()
            unlike_seconds = unit_s < 1 or (onsets % 1).any()
            if (each_epoch and abs(step * unit_s - EPOCH_S) < 1) or (whole_epochs and unlike_seconds):
                return unit_s, [f"Its times have no unit, and were taken as {name}."]
        if self.repeats and step > LONGEST_EPOCH_S and (np.diff(onsets) == step).mean() > 0.9:
            if self.dialect.epoch_s:
                return self.dialect.epoch_s / step, []
            question = f"Its times have no unit and rise by {step:g} a row. How many seconds is a row?"
            raise Ambiguous("epoch_s", question, dict.fromkeys(["30", "20", f"{min(step, HOUR_S):g}"]))
        if self.lists_bouts and finer_than_epochs(onsets) and onsets.max() <= EPOCHS_IN_A_DAY:
            if self.choices.epoch_s:
                return self.choices.epoch_s, []
            question = "Its times have no unit, and may count epochs or minutes. How many seconds is one?"
            raise Ambiguous("epoch_s", question, dict.fromkeys(["30", "60", "1"]))
        return 1.0, []
