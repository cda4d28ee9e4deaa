import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sleepviewer.cli.options import Dataset, Format, Layout, Names, Rates, Units
from sleepviewer.cli.progress import progress_bar
from sleepviewer.errors import SleepviewerError

Derivation = Annotated[
    str | None, Option(help="A label, two joined by “-”, or “none”. Default: picked by label.")
]


def stage(
    nights: Annotated[list[Path], Argument(metavar="NIGHT...", help="Recordings.")],
    output: Annotated[Path, Option("--output", "-o", help="The file to write; a folder for several nights.")],
    eeg: Derivation = None,
    eog: Derivation = None,
    emg: Derivation = None,
    model: Annotated[str | None, Option(help="A model's name or folder. Default: the one in use.")] = None,
    jobs: Annotated[int, Option(min=1, help="Nights to stage at the same time.")] = 1,
    format: Format = None,
    rate: Rates = None,
    unit: Units = None,
    names: Names = None,
    layout: Layout = None,
    dataset: Dataset = None,
) -> None:
    """Predict the stages of nights and write them to files. The library is not touched."""
    from sleepviewer.recording.arrays.answers import Answers
    from sleepviewer.workflow.cohort import StagingOptions, plan, stage_all

    tasks = plan(nights, output, format)
    options = StagingOptions(eeg, eog, emg, model, format, Answers.typed(rate, unit, names, layout, dataset))
    failures = []
    with progress_bar() as progress:
        for outcome in stage_all(tasks, options, jobs, progress):
            for notice in outcome.notices:
                print(f"{outcome.task.night.name}: {notice}", file=sys.stderr)
            if outcome.failure:
                failures.append(outcome.failure)
            else:
                print(f"Wrote {outcome.task.output} ({outcome.summary})")
    if failures:
        heading = [f"{len(failures)} of {len(tasks)} nights were not staged:"] if len(tasks) > 1 else []
        raise SleepviewerError("\n  ".join(heading + failures))
