"""Optional packages that training may need."""

from importlib.util import find_spec

_PACKAGES = {"deep": ("torch", "PyTorch"), "tune": ("optuna", "Optuna")}


def missing(extra: str | None) -> str | None:
    """What to install, as a sentence, unless the extra is there. Nothing is imported."""
    if extra is None or find_spec(_PACKAGES[extra][0]):
        return None
    return f'This needs {_PACKAGES[extra][1]}. In the source folder, run: pip install ".[{extra}]"'
