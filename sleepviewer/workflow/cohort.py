"""Stage nights straight into files."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sleepviewer.errors import SleepviewerError
from sleepviewer.formats.table_of_formats import format_for, refuse_recording, write_hypnogram
from sleepviewer.progress import Progress, silent
from sleepviewer.recording.arrays.answers import Answers
from sleepviewer.recording.opening import open_recording
from sleepviewer.workflow.predicted import channels_text, predicted_hypnogram


@dataclass(frozen=True)
class StagingOptions:
    eeg: str | None = None
    eog: str | None = None
    emg: str | None = None
    model: str | None = None
    format: str | None = None
    answers: Answers | None = None  # about arrays


@dataclass(frozen=True)
class Task:
    night: Path
    output: Path


@dataclass(frozen=True)
class Outcome:
    task: Task
    summary: str = ""
    notices: tuple[str, ...] = ()
    failure: str = ""


def plan(nights: list[Path], output: Path, format: str | None) -> list[Task]:
    """One night goes to the file `output`; several go to `NAME.csv` in that folder."""
    if len(nights) == 1 and not output.is_dir():
        format_for(output, format)
        return [Task(nights[0], output)]
    suffix = format_for(output, format or "csv").suffix
    tasks: dict[Path, Task] = {}
    for night in dict.fromkeys(nights):
        task = Task(night, output / (night.stem + suffix))
        if twin := tasks.get(task.output):
            raise SleepviewerError(
                f"{twin.night} and {night} would both be written to {task.output}. "
                "Stage them into different folders."
            )
        tasks[task.output] = task
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SleepviewerError(
            f"The folder {output} could not be made: {error.strerror}. Give -o another folder."
        ) from error
    return list(tasks.values())


def stage_all(tasks: list[Task], options: StagingOptions, jobs: int, progress: Progress) -> Iterator[Outcome]:
    if len(tasks) == 1:
        yield stage_to_file(tasks[0], options, progress)
        return
    from joblib import Parallel, delayed

    work = (delayed(stage_to_file)(task, options) for task in tasks)
    for done, outcome in enumerate(Parallel(jobs, return_as="generator_unordered")(work), start=1):
        progress(done / len(tasks), f"Staged {done} of {len(tasks)} nights")
        yield outcome


def stage_to_file(task: Task, options: StagingOptions, progress: Progress = silent) -> Outcome:
    from sleepviewer.staging.channels import pick_channels
    from sleepviewer.staging.stager import stage

    try:
        refuse_recording(task.output)
        recording = open_recording(task.night, answers=options.answers)
        channels = pick_channels(recording, options.eeg, options.eog, options.emg)
        prediction = stage(recording, channels, options.model, progress)
        write_hypnogram(predicted_hypnogram(recording, prediction), task.output, options.format)
    except SleepviewerError as error:
        return Outcome(task, failure=str(error))
    summary = f"{recording.n_epochs} epochs from {channels_text(prediction)}"
    return Outcome(task, summary, (*recording.warnings, *prediction.notices))
