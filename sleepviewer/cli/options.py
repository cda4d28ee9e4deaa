"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Night = Annotated[Path, Argument(metavar="NIGHT", help="A recording.", show_default=False)]
Output = Annotated[Path, Option("--output", "-o", help="The file to write.", show_default=False)]
Rate = Annotated[float | None, Option(help="Sampling rate in Hz, for arrays that do not state it.")]
Unit = Annotated[str | None, Option(help="Unit (uV, mV or V), for arrays that do not state it.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Scorer = Annotated[str | None, Option(help="Whose review. Default: the name that the window uses.")]
Format = Annotated[
    str | None, Option("--format", help="The format to write. Default: by the file's extension.")
]
