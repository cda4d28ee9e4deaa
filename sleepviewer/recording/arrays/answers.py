"""What has to be known of an array before it is a night, whoever says it."""

import re
from dataclasses import dataclass, fields, replace

from sleepviewer.errors import SleepviewerError
from sleepviewer.recording import limits

AXES = ("epochs", "channels", "samples")
_AXIS_WORDS = {
    "epochs": "epoch|trial|window",
    "channels": "channel|chan|ch|signal",
    "samples": "sample|time|point",
}
_RATE = re.compile(r"(?:(\d{1,3})[x×*])?([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(k?)(?:hz)?")


@dataclass(frozen=True)
class Answers:
    """What is empty is not known. A single rate or unit holds for every channel."""

    rates: tuple[float, ...] = ()
    units: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    layout: tuple[str, ...] = ()  # one of `AXES` for each axis
    datasets: tuple[str, ...] = ()  # which of the file's arrays hold the signals

    @classmethod
    def typed(
        cls,
        rate: str | None = None,
        unit: str | None = None,
        names: str | None = None,
        layout: str | None = None,
        dataset: str | None = None,
    ) -> "Answers":
        """From the text of flags or of a dialog's fields."""
        return cls(
            parse_rates(rate or ""),
            parse_list(unit or ""),
            parse_list(names or ""),
            parse_layout(layout or ""),
            parse_list(dataset or ""),
        )

    def over(self, weaker: "Answers") -> "Answers":
        """These answers, with `weaker` filling in what they leave open."""
        return replace(weaker, **{f.name: v for f in fields(self) if (v := getattr(self, f.name))})

    def __bool__(self) -> bool:
        return self != Answers()


def parse_list(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in re.split("[,;]", text)) if text.strip() else ()


def parse_rates(text: str) -> tuple[float, ...]:
    """`100`, `50,50,10` or `5x50,3x10`."""
    if re.fullmatch(r"\s*\d+,(\d|0\d+)\s*(hz)?\s*", text, re.IGNORECASE):
        raise SleepviewerError(
            f"The rate “{text}” could be one number or two. Write a decimal point, "
            "or put a space after the comma."
        )
    rates: list[float] = []
    for item in parse_list(text):
        match = _RATE.fullmatch("".join(item.lower().split()))
        if not match or len(rates) > limits.MAX_CHANNELS:
            raise SleepviewerError(
                f"“{text[:60]}” is not a sampling rate. Give one in Hz, such as 256, "
                "or one for each channel, such as 5x50,3x10."
            )
        rates += [float(match[2]) * (1000 if match[3] else 1)] * int(match[1] or 1)
    return tuple(rates)


def rates_text(rates: tuple[float, ...]) -> str:
    """The reverse of `parse_rates`."""
    runs: list[list[float]] = []
    for rate in rates:
        if runs and runs[-1][0] == rate:
            runs[-1].append(rate)
        else:
            runs.append([rate])
    return ", ".join((f"{len(run)}x" if len(run) > 1 else "") + f"{run[0]:.12g}" for run in runs)


def parse_layout(text: str) -> tuple[str, ...]:
    """`samples-channels`, `Epochs × channels × samples` and the like."""
    words = [word for word in re.findall("[a-z]+", text.lower()) if word not in ("x", "by", "n")]
    axes = [next((a for a in AXES if re.fullmatch(f"({_AXIS_WORDS[a]})s?", word)), "") for word in words]
    if text.strip() and ("samples" not in axes or "" in axes or len(set(axes)) < len(axes)):
        raise SleepviewerError(
            f"“{text[:60]}” is not a layout. Name the axes in order, such as channels-samples, "
            "samples-channels, epochs-samples or epochs-channels-samples."
        )
    return tuple(axes)
