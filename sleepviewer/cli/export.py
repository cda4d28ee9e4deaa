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
    from sleepviewer.formats.table_of_formats import write_hypnogram
    from sleepviewer.library.store import Library
    from sleepviewer.recording.opening import open_recording
    from sleepviewer.workflow.export import unfinished
    from sleepviewer.workflow.stored import stored_review

    with Library() as library:
        hypnogram = stored_review(library, open_recording(night, rate=rate, unit=unit), scorer).hypnogram()
    write_hypnogram(hypnogram, output, format)
    if warning := unfinished(hypnogram):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {output}")
