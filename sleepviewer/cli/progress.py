"""A progress bar on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from sleepviewer.progress import Progress, silent


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Drawn only on a terminal, so that logs stay clean."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import console, progress

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=True,
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, text: bar.update(task, completed=share, description=text)
