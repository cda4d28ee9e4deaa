import sys

from sleepviewer.cli.options import Format, Night, Output, Rate, Scorer, Unit


def export(
    night: Night,
    output: Output,
    scorer: Scorer = None,
    format: Format = None,
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """Write a night's review from the library to a file."""
    from sleepviewer.library.store import Library
    from sleepviewer.recording.opening import open_recording
    from sleepviewer.workflow import export as exporting
    from sleepviewer.workflow.stored import stored_review

    with Library() as library:
        review = stored_review(library, open_recording(night, rate=rate, unit=unit), scorer)
        hypnogram = exporting.with_history(review)
    if warning := exporting.export(hypnogram, output, format):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {output}")
