"""The `sleepviewer` command."""

import sys

from sleepviewer.errors import SleepviewerError

BAD_INPUT = 2


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments == ["--yasa-child"]:  # how a frozen build starts its staging process
        from sleepviewer.staging import yasa_child

        yasa_child.main()
        return
    from sleepviewer.cli.commands import run

    try:
        run(arguments)
    except SleepviewerError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
