"""Models on disk: a folder of plain arrays with a JSON manifest."""

import hashlib
import json
import secrets
import shutil
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile

from sleepviewer import paths
from sleepviewer.errors import SleepviewerError
from sleepviewer.scoring.stages import STAGES
from sleepviewer.staging.ensemble import load_ensemble
from sleepviewer.staging.model import Manifest, Model

BUNDLED = "bundled"
MANIFEST = "manifest.json"
FORMAT = 1
# A loader raises ValueError, with the cause as a clause, for a model that it cannot use.
LOADERS: dict[str, Callable[[Path, Manifest], Model]] = {
    "ensemble": load_ensemble,
}
_STAGE_SCHEME = [stage.label for stage in STAGES]


@dataclass(frozen=True, eq=False)
class StoredModel:
    model: Model
    manifest: Manifest

    @property
    def label(self) -> str:
        """Name and version, as a prediction records them."""
        return f"{self.manifest['name']} {self.manifest['version']}"


def lab_models() -> Path:
    return paths.home() / "models"


def load_model(name_or_path: str | Path | None = None) -> StoredModel:
    folder = _find(name_or_path or BUNDLED)
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        _check(folder, manifest)
        return StoredModel(LOADERS[manifest["kind"]](folder, manifest), manifest)
    except (OSError, EOFError, ValueError, KeyError, TypeError, BadZipFile, zlib.error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise SleepviewerError(
            f"The model in {folder} cannot be used: {cause}. "
            "Choose another model, or copy or train this one again."
        ) from error


def save_model(model: Model, folder: Path, name: str, training: Manifest) -> None:
    """Whole or not at all. `training` says what it learned from. Replaces a model, and nothing else."""
    check_replaceable(folder)
    draft, former = (
        folder.resolve().with_name(f".{secrets.token_hex(6)}.{end}") for end in ("partial", "old")
    )
    try:
        draft.mkdir(parents=True)
        own = model.save(draft)
        files = {path.name: _digest(path.read_bytes()) for path in sorted(draft.iterdir()) if path.is_file()}
        manifest = {
            "format": FORMAT,
            "name": name,
            "version": _digest(json.dumps([own, files]).encode())[:8],
            "kind": model.kind,
            "stages": _STAGE_SCHEME,
            "training": training,
            "files": files,
            **own,
        }
        (draft / MANIFEST).write_text(json.dumps(manifest, indent=1) + "\n", encoding="utf-8")
        if folder.exists():
            folder.rename(former)
        draft.rename(folder)
        shutil.rmtree(former, ignore_errors=True)
    except OSError as error:
        raise SleepviewerError(
            f"The model could not be written to {folder}: {error.strerror or error}. "
            "Choose a folder that has free space and may be written to."
        ) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def check_replaceable(folder: Path) -> None:
    """Refuse a place that holds anything but a model's own files."""
    try:
        found = {path.name for path in folder.iterdir()} if folder.exists() else set()
        replaceable = not found or found <= {MANIFEST, *json.loads((folder / MANIFEST).read_bytes())["files"]}
    except (OSError, ValueError, KeyError, TypeError):
        replaceable = False
    if not replaceable:
        raise SleepviewerError(f"{folder} holds something other than a model. Choose a new or empty folder.")


def _find(name_or_path: str | Path) -> Path:
    if name_or_path == BUNDLED:
        return paths.bundled("models") / BUNDLED
    for folder in (lab_models() / name_or_path, Path(name_or_path)):
        if (folder / MANIFEST).is_file():
            return folder
    names = [BUNDLED, *sorted(path.parent.name for path in lab_models().glob(f"[!.]*/{MANIFEST}"))]
    raise SleepviewerError(
        f"There is no model “{name_or_path}”. Give a model's folder, or one of: {', '.join(names)}."
    )


def _check(folder: Path, manifest: Manifest) -> None:
    if manifest["format"] > FORMAT or manifest["kind"] not in LOADERS:
        raise SleepviewerError(
            f"The model in {folder} was made by a newer version of Sleepviewer. Update Sleepviewer to use it."
        )
    if manifest["stages"] != _STAGE_SCHEME:
        raise ValueError(f"its stages are {manifest['stages']}, not {_STAGE_SCHEME}")
    if not (manifest["name"] and manifest["version"]):
        raise ValueError("it has no name or version")
    for name, digest in dict(manifest["files"]).items():
        if Path(name).name != name or _digest((folder / name).read_bytes()) != digest:
            raise ValueError(f"{name} is damaged")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
