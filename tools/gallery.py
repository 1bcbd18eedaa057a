"""Remakes the images in pictures.md and observables.md: `python tools/gallery.py [FOLDER]`.

Each page's cells are run in order, and an image that follows a cell is that cell's last picture.
"""

from __future__ import annotations

import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from pq_kernel import Session

DOCS = Path(__file__).parent.parent / "docs"
PAGES = ("guides/pictures.md", "guides/observables.md")
CELL = re.compile(
    r"^```pq\n(?P<source>.*?)^```\n(?:\s*!\[[^]]*\]\(\.\./images/(?P<image>[^)]+)\))?", re.DOTALL | re.MULTILINE
)


def make_gallery(folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as exports:
        return [path for page in PAGES for path in _images_of(DOCS / page, Session(exports), folder)]


def _images_of(page: Path, session: Session, folder: Path) -> list[Path]:
    made = []
    for cell in CELL.finditer(page.read_text(encoding="utf-8")):
        outputs = session.execute(cell["source"])
        if cell["image"]:
            made.append(folder / cell["image"])
            [output.picture for output in outputs if output.picture][-1].save(made[-1])
    return made


if __name__ == "__main__":
    for path in make_gallery(Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS / "images"):
        print(path)
