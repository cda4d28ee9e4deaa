import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from sleepviewer.cli.options import AsJson, Rate, Unit
from sleepviewer.cli.progress import progress_bar
from sleepviewer.cli.stage import Derivation
from sleepviewer.cli.train import ScoredPaths
from sleepviewer.errors import SleepviewerError
from sleepviewer.progress import part_of

if TYPE_CHECKING:
    from sleepviewer.scoring.hypnogram import Hypnogram
    from sleepviewer.training.validation import Tested


def evaluate(
    paths: ScoredPaths,
    model: Annotated[str | None, Option(help="A model's name or folder. Default: the bundled one.")] = None,
    recipe: Annotated[
        str | None, Option(help="Cross-validate this recipe, in five folds by subject.")
    ] = None,
    predictions: Annotated[
        Path | None, Option(metavar="DIR", help="Write NAME.csv for each night here.")
    ] = None,
    one_eeg: Annotated[
        bool, Option("--one-eeg", help="Test with the main EEG and no other channel.")
    ] = False,
    review: Annotated[
        float | None,
        Option(metavar="SHARE", help="Simulate a scorer who answers this share of the epochs, as 0.1."),
    ] = None,
    slips: Annotated[
        float, Option(metavar="SHARE", help="With --review: the share of answers that are wrong.")
    ] = 0,
    as_json: AsJson = False,
    eeg: Derivation = None,
    eog: Derivation = None,
    emg: Derivation = None,
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """Compare a model's stages, or a recipe's, with those of scored nights."""
    from sleepviewer.staging.model_store import load_model
    from sleepviewer.training import validation
    from sleepviewer.training.scored_nights import ReadingOptions, load_scored_nights
    from sleepviewer.workflow import review_figures

    if model and recipe:
        raise SleepviewerError(
            "Give either --model, to test a trained model, or --recipe, to cross-validate."
        )
    _check_shares(review, slips)
    if predictions:
        _make_folder(predictions)
    with progress_bar() as progress:
        nights = load_scored_nights(
            paths, ReadingOptions(eeg, eog, emg, rate, unit), part_of(progress, 0, 0.1)
        )
        if recipe:
            tested = validation.cross_validate(recipe, nights, part_of(progress, 0.1, 1), one_eeg)
            heading: dict[str, Any] = {"recipe": recipe, "seen_in_training": []}
        else:
            stored = load_model(model)
            tested = validation.evaluate_model(stored, nights, part_of(progress, 0.1, 1), one_eeg)
            heading = {"model": stored.label, "seen_in_training": validation.seen_in_training(stored, nights)}
    figures = {**heading, **validation.figures(tested)}
    text, hypnograms = _as_text(figures), [result.hypnogram() for result in tested]
    if review is not None:
        with progress_bar() as progress:
            hypnograms, curves = review_figures.simulate_reviews(tested, review, slips, progress)
        figures |= {**review_figures.agreement_after(tested, hypnograms), "review": curves}
        text = f"Before the review:\n{text}\n\n{review_figures.as_text(curves)}"
    if predictions:
        _write_predictions(tested, hypnograms, predictions)
    _warn(tested, heading["seen_in_training"])
    print(json.dumps(figures) if as_json else text)


def _check_shares(review: float | None, slips: float) -> None:
    for flag, share in (("--review", review or 0), ("--slips", slips)):
        if not 0 <= share <= 1:
            raise SleepviewerError(f"{flag} takes a share from 0 to 1, not {share:g}. For a tenth, give 0.1.")
    if slips and review is None:
        raise SleepviewerError("--slips describes the scorer of a simulated review. Add --review SHARE.")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SleepviewerError(
            f"{folder} cannot be used as a folder: {error.strerror}. Choose another."
        ) from error


def _write_predictions(tested: Sequence["Tested"], hypnograms: Sequence["Hypnogram"], folder: Path) -> None:
    from sleepviewer.formats.table_of_formats import write_hypnogram

    for result, hypnogram in zip(tested, hypnograms, strict=True):
        write_hypnogram(hypnogram, folder / f"{result.night.name}.csv")


def _warn(tested: Sequence["Tested"], seen: Sequence[str]) -> None:
    for result in tested:
        for notice in result.prediction.notices:
            print(f"{result.night.name}: {notice}", file=sys.stderr)
    if seen:
        print(
            f"Warning: the model was trained on the subjects of {len(seen)} of these {len(tested)} nights, "
            "so the figures are too good. Test it on other people, or cross-validate with --recipe.",
            file=sys.stderr,
        )


def _as_text(figures: dict[str, Any]) -> str:
    def number(value: float | None) -> str:
        return "–" if value is None else f"{value:.3f}"

    def row(title: str, *cells: object) -> str:
        return f"{title:<20}" + "".join(f"{cell:>10}" for cell in cells)

    def scores(title: str, result: dict[str, Any]) -> str:
        return row(title, *(number(result[key]) for key in ("kappa", "accuracy", "macro_f1")))

    tested = f"Model {figures['model']}" if "model" in figures else f"Recipe {figures['recipe']}, by subject"
    per_stage = zip(figures["f1"].items(), figures["confusion"], strict=True)
    return "\n".join(
        [
            f"{tested} (nights: {figures['n_nights']}, subjects: {figures['n_subjects']}, "
            f"epochs: {figures['n_epochs']:,})\n",
            row("", "kappa", "accuracy", "macro F1"),
            scores("All together", figures),
            *(scores(f"  {name}", member) for name, member in figures["members"].items()),
            f"\nExpected calibration error: {number(figures['calibration_error'])}\n",
            row("Scored \\ predicted", *figures["f1"], "F1"),
            *(row(stage, *counts, number(f1)) for (stage, f1), counts in per_stage),
        ]
    )
