"""Where the folders that ship with the package are."""

from __future__ import annotations

from pathlib import Path


def bundled_folder(name: str) -> Path:
    """A wheel has the folder inside this package; a checkout has it alongside."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
