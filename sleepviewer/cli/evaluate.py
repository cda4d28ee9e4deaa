import json
import sys
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from sleepviewer.cli.hypnogram_options import Coding, Column
from sleepviewer.cli.options import AsJson, Dataset, Layout, Names, Rates, Units
from sleepviewer.cli.progress import progress_bar
from sleepviewer.cli.recipe_options import Channels, Join, Post, Tune
from sleepviewer.cli.stage import Derivation
from sleepviewer.cli.train import ScoredPaths
from sleepviewer.errors import SleepviewerError
from sleepviewer.paths import make_folder
from sleepviewer.progress import Progress, part_of

if TYPE_CHECKING:
    from sleepviewer.scoring.hypnogram import Hypnogram
    from sleepviewer.training.fitting.options import RecipeOptions
    from sleepviewer.training.scored_nights import ScoredNight
    from sleepviewer.training.validation import Tested

# The tested nights of each model, the figures, and those as text.
Outcome = tuple[dict[str, Sequence["Tested"]], dict[str, Any], str]


def evaluate(
    paths: ScoredPaths,
    model: Annotated[str | None, Option(help="A model's name or folder. Default: the bundled one.")] = None,
    recipe: Annotated[
        list[str] | None,
        Option(help="Cross-validate this recipe, in five folds by subject. Repeat it to compare several."),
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
    tune: Tune = 0,
    post: Post = None,
    join: Join = False,
    channel: Channels = None,
    as_json: AsJson = False,
    eeg: Derivation = None,
    eog: Derivation = None,
    emg: Derivation = None,
    rate: Rates = None,
    unit: Units = None,
    names: Names = None,
    layout: Layout = None,
    dataset: Dataset = None,
    coding: Coding = None,
    column: Column = None,
) -> None:
    """Compare a model's stages, or a recipe's, with those of scored nights."""
    from sleepviewer.recording.arrays.answers import Answers
    from sleepviewer.training.fitting.options import RecipeOptions
    from sleepviewer.training.scored_nights import ReadingOptions, load_scored_nights
    from sleepviewer.workflow import review_figures

    recipes, options = (
        list(dict.fromkeys(recipe or ())),
        RecipeOptions(tune, post, join, tuple(channel or ())),
    )
    _check_choice(model, recipes, options, review)
    _check_shares(review, slips)
    if predictions:
        make_folder(predictions)
    how = ReadingOptions(eeg, eog, emg, Answers.typed(rate, unit, names, layout, dataset), coding, column)
    with progress_bar() as progress:
        reading, testing = part_of(progress, 0, 0.1), part_of(progress, 0.1, 1)
        nights = load_scored_nights(paths, how, reading)
        if recipes:
            results, figures, text = _cross_validated(recipes, nights, options, testing, one_eeg)
        else:
            results, figures, text = _tested(model, nights, testing, one_eeg)
    for name, tested in results.items():
        hypnograms = [result.hypnogram() for result in tested]
        if review is not None:
            with progress_bar() as progress:
                hypnograms, curves = review_figures.simulate_reviews(tested, review, slips, progress)
            figures |= {**review_figures.agreement_after(tested, hypnograms), "review": curves}
            text = f"Before the review:\n{text}\n\n{review_figures.as_text(curves)}"
        if predictions:
            folder = predictions / name.replace(":", "_") if len(results) > 1 else predictions
            _write_predictions(tested, hypnograms, folder)
        _warn(tested, figures.get("seen_in_training", ()))
    print(json.dumps(figures) if as_json else text)


def _tested(model: str | None, nights: Sequence["ScoredNight"], progress: Progress, one_eeg: bool) -> Outcome:
    from sleepviewer.staging.model_store import load_model
    from sleepviewer.training import validation

    stored = load_model(model)
    tested = validation.evaluate_model(stored, nights, progress, one_eeg)
    seen = validation.seen_in_training(stored, nights)
    figures = {"model": stored.label, "seen_in_training": seen, **validation.figures(tested)}
    return {stored.label: tested}, figures, _as_text(figures)


def _cross_validated(
    recipes: list[str],
    nights: Sequence["ScoredNight"],
    options: "RecipeOptions",
    progress: Progress,
    one_eeg: bool,
) -> Outcome:
    """The figures of a lone recipe are also at the top level, as a model's are."""
    from sleepviewer.training.comparison import tables
    from sleepviewer.training.comparison.comparing import compare_recipes

    comparison = compare_recipes(recipes, nights, options, progress, one_eeg)
    figures = comparison.figures()
    if len(recipes) == 1:
        figures = {"recipe": recipes[0], "seen_in_training": [], **figures["recipes"][recipes[0]], **figures}
    return (
        {name: result.tested for name, result in comparison.recipes.items()},
        figures,
        tables.as_text(figures),
    )


def _check_choice(
    model: str | None, recipes: list[str], options: "RecipeOptions", review: float | None
) -> None:
    from sleepviewer.training.comparison.comparing import check_recipes

    if model and recipes:
        raise SleepviewerError(
            "Give either --model, to test a trained model, or --recipe, to cross-validate."
        )
    if not recipes and any(astuple(options)):
        raise SleepviewerError("--tune, --post, --join and --channel say how to train. Add --recipe NAME.")
    if len(recipes) > 1 and review is not None:
        raise SleepviewerError("--review simulates the review of one model's stages. Give one --recipe.")
    check_recipes(recipes, options)


def _check_shares(review: float | None, slips: float) -> None:
    for flag, share in (("--review", review or 0), ("--slips", slips)):
        if not 0 <= share <= 1:
            raise SleepviewerError(f"{flag} takes a share from 0 to 1, not {share:g}. For a tenth, give 0.1.")
    if slips and review is None:
        raise SleepviewerError("--slips describes the scorer of a simulated review. Add --review SHARE.")


def _write_predictions(tested: Sequence["Tested"], hypnograms: Sequence["Hypnogram"], folder: Path) -> None:
    from sleepviewer.formats.table_of_formats import write_hypnogram

    make_folder(folder)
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

    per_stage = zip(figures["f1"].items(), figures["confusion"], strict=True)
    return "\n".join(
        [
            f"Model {figures['model']} (nights: {figures['n_nights']}, subjects: {figures['n_subjects']}, "
            f"epochs: {figures['n_epochs']:,})\n",
            row("", "kappa", "accuracy", "macro F1"),
            scores("All together", figures),
            *(scores(f"  {name}", member) for name, member in figures["members"].items()),
            f"\nExpected calibration error: {number(figures['calibration_error'])}\n",
            row("Scored \\ predicted", *figures["f1"], "F1"),
            *(row(stage, *counts, number(f1)) for (stage, f1), counts in per_stage),
        ]
    )
