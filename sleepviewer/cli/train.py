import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sleepviewer.cli.options import Rate, Unit
from sleepviewer.cli.progress import progress_bar
from sleepviewer.cli.stage import Derivation
from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import part_of

ScoredPaths = Annotated[
    list[Path],
    Argument(
        metavar="PATH...", help="Scored nights, feature tables, or folders of them.", show_default=False
    ),
]


def train(
    paths: ScoredPaths,
    name: Annotated[str, Option(help="What to call the model.", show_default=False)],
    recipe: Annotated[str, Option(help="How to train it.")] = "bundled",
    output: Annotated[
        Path | None, Option("--output", "-o", help="The folder to write. Default: among the lab's models.")
    ] = None,
    eeg: Derivation = None,
    eog: Derivation = None,
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """Train a model on scored nights."""
    from sleepviewer.staging.model_store import check_replaceable, save_model
    from sleepviewer.training.recipes import find_recipe
    from sleepviewer.training.scored_nights import ReadingOptions, load_scored_nights

    folder = output or _new_lab_model(name)
    check_replaceable(folder)
    trainer = find_recipe(recipe)
    with progress_bar() as progress:
        options = ReadingOptions(eeg=eeg, eog=eog, rate=rate, unit=unit)
        nights = load_scored_nights(paths, options, part_of(progress, 0, 0.1))
        model = trainer(nights, part_of(progress, 0.1, 1))
    subjects = sorted({night.subject for night in nights})
    epochs = sum(int((night.stages >= 0).sum()) for night in nights)
    save_model(
        model, folder, name, {"recipe": recipe, "nights": len(nights), "epochs": epochs, "subjects": subjects}
    )
    print(f"Wrote {folder} (nights: {len(nights)}, subjects: {len(subjects)}, epochs: {epochs:,})")


def _new_lab_model(name: str) -> Path:
    from sleepviewer.staging.model_store import BUNDLED, lab_models

    if not re.fullmatch(r"\w([\w .-]{0,60}\w)?", name):
        raise SleepviewerError(f"“{name}” cannot name a model. Use letters, digits, spaces, dots and dashes.")
    if name == BUNDLED or (lab_models() / name).exists():
        raise SleepviewerError(f"There is already a model called “{name}”. Choose another name.")
    return lab_models() / name
