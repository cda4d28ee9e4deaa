"""Build the desktop bundle for this system, in an environment of its own."""

import argparse
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--into", type=Path, default=ROOT / "build", help="the folder to work in")
    parser.add_argument("--check", action="store_true", help="then use the bundle under Xvfb (Linux)")
    options = parser.parse_args()
    work = options.into.resolve()
    python = install(work / "environment")
    bundle = freeze(python, work)
    print(f"Built {bundle}", flush=True)
    if options.check:
        run("xvfb-run", "-a", python, HERE / "check.py", bundle / "sleepviewer", "--everything")


def install(environment: Path) -> Path:
    """Without the extras, so that PyTorch and the test tools cannot get into the bundle."""
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(environment, with_pip=True, symlinks=os.name != "nt")
    run(python, "-m", "pip", "install", "--quiet", "--no-compile", ROOT, "pyinstaller>=6.10")
    return python


def freeze(python: Path, work: Path) -> Path:
    places = ("--workpath", work / "parts", "--distpath", work)
    run(
        python,
        "-P",
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--log-level=WARN",
        *places,
        HERE / "sleepviewer.spec",
    )
    if sys.platform == "darwin":
        return work / "Sleepviewer.app"
    bundle = work / "Sleepviewer"
    shutil.move(bundle / "_internal" / "THIRD-PARTY-NOTICES.txt", bundle)
    if sys.platform == "linux":
        shutil.copytree(HERE / "linux", bundle, dirs_exist_ok=True)
    return bundle


def run(*command: str | Path) -> None:
    if status := subprocess.call(command):
        sys.exit(status)


if __name__ == "__main__":
    main()
