"""The folders that ship with the package: where they are, and copying from them."""

from __future__ import annotations

from pathlib import Path


def bundled_folder(name: str) -> Path:
    """A wheel has the folder inside this package; a checkout has it alongside."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


def bundled_files(folder: Path) -> list[tuple[str, Path]]:
    """The files to hand out, at any depth, each with its name from the folder."""
    found = [(path.relative_to(folder), path) for path in sorted(folder.rglob("*")) if path.is_file()]
    return [(name.as_posix(), path) for name, path in found if not any(map(_is_private, name.parts))]


def _is_private(part: str) -> bool:
    return part == "solutions" or part.startswith((".", "__"))


def write_whole(copy: Path, content: bytes) -> None:
    """Half a file, left by a full disk or Ctrl-C, would pass for the student's own and never be replaced."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    partial = copy.with_name(f".{copy.name}.partial")
    partial.write_bytes(content)
    partial.replace(copy)
