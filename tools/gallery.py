"""Remakes the manual's pictures: `python tools/gallery.py [FOLDER]`.

The `pq` cells of each page are run in order, and an image that directly follows a cell is that cell's last picture.
"""

from __future__ import annotations

import re
import sys
import textwrap
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pq_kernel import Session

DOCS = Path(__file__).parent.parent / "docs"
IMAGES = DOCS / "images"
SCREENSHOTS = ("as-you-type.png", "live-picture.png", "stale-cells.png")  # the browser tests make these
_FENCE = re.compile(
    r"^(?P<indent> *)(?P<ticks>`{3,})(?P<language>[\w-]*)[^\n]*\n(?P<source>.*?)^(?P=indent)(?P=ticks) *$"
    r"(?:\s*!\[[^]]*\]\((?:\.\./)*images/(?P<image>[^)\s]+)[^)]*\))?",
    re.DOTALL | re.MULTILINE,
)


class Example(NamedTuple):
    source: str
    image: str | None  # the name of the file that shows its picture


def examples_on(page: Path) -> list[Example]:
    """The page's cells, down to the last one that has an image."""
    fences = [fence for fence in _FENCE.finditer(page.read_text(encoding="utf-8")) if fence["language"] == "pq"]
    examples = [
        Example(textwrap.dedent(fence["source"]), None if fence["image"] in SCREENSHOTS else fence["image"])
        for fence in fences
    ]
    while examples and not examples[-1].image:
        examples.pop()
    return examples


def illustrated_pages(docs: Path = DOCS) -> list[Path]:
    return [page for page in sorted(docs.rglob("*.md")) if examples_on(page)]


def make_images(page: Path, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    made = []
    with TemporaryDirectory() as exports:
        session = Session(exports)
        for source, image in examples_on(page):
            outputs = session.execute(source)
            if image:
                pictures = [output.picture for output in outputs if output.picture]
                if not pictures:
                    raise ValueError(f"{page.name}: the cell above {image} draws nothing")
                made.append(folder / image)
                pictures[-1].save(made[-1])
    return made


if __name__ == "__main__":
    for page in illustrated_pages():
        for path in make_images(page, Path(sys.argv[1]) if len(sys.argv) > 1 else IMAGES):
            print(path)
