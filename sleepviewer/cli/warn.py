import sys


def warn(*warnings: str) -> None:
    """On standard error, which leaves standard output to `--json`. Empty ones are passed over."""
    for warning in filter(None, warnings):
        print(f"Warning: {warning}", file=sys.stderr)
