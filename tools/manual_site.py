"""Builds the manual and the course as a searchable site: `python tools/manual_site.py [FOLDER]`.

The pages are plain Markdown, so that they read as they are on GitHub and in JupyterLab. Sphinx gets a copy, with a
table of contents made from the links of `index.md`, and with each lesson as a page. Any warning fails the build.
"""

from __future__ import annotations

import base64
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from sphinx.cmd.build import build_main

from pq_repl.bundled import bundled_files, bundled_folder, write_whole
from pq_repl.manual import listed_pages, moved, relinked

PLACES = {"docs": "", "notebooks": "course"}
THEME = Path(__file__).with_name("site_theme")
SITE = Path(__file__).parent.parent / "build" / "site"


def _fence(language: str, text: str) -> str:
    return f"````{language}\n{text.rstrip()}\n````"


def _lesson(original: Path, page: Path) -> Iterator[str]:
    """Its cells and their stored outputs, whose pictures are written beside the page."""
    notebook = nbformat.read(original, as_version=4)
    is_python = notebook.metadata.kernelspec.name == "python3"
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            yield cell.source
            continue
        yield _fence("python" if is_python and not cell.source.startswith("%") else "pq", cell.source)
        for index, output in enumerate(cell.outputs):
            data, name = output.get("data", {}), f"{page.stem}-{number}-{index}"
            if "image/svg+xml" in data:
                name, picture = f"{name}.svg", data["image/svg+xml"].encode()
            elif "image/png" in data:
                name, picture = f"{name}.png", base64.b64decode(data["image/png"])
            else:
                yield _fence("output", data.get("text/plain") or output.get("text", ""))
                continue
            write_whole(page.with_name(name), picture)
            yield f"![The output of the cell above]({name})"


def _with_contents(text: str) -> str:
    """The pages that head the rows of each section's tables become that section of the sidebar."""
    trees = []
    for section in text.split("\n## "):
        caption = "" if section.startswith("# ") else f":caption: {section.splitlines()[0]}\n"
        if pages := listed_pages(section):
            trees.append("```{toctree}\n:hidden:\n" + caption + "\n" + "\n".join(pages) + "\n```")
    return "\n\n".join([text, *trees])


def stage(source: Path) -> None:
    for folder in PLACES:
        for name, original in bundled_files(bundled_folder(folder)):
            copy = source / moved(f"{folder}/{name}", PLACES)
            if original.suffix not in (".md", ".ipynb"):
                write_whole(copy, original.read_bytes())
                continue
            text = original.read_text("utf-8") if original.suffix == ".md" else "\n\n".join(_lesson(original, copy))
            text = re.sub(r"(\]\([\w./-]+)\.ipynb\)", r"\1.md)", relinked(text, f"{folder}/{name}", PLACES))
            is_contents = name in ("index.md", "README.md")
            write_whole(copy.with_suffix(".md"), (_with_contents(text) if is_contents else text).encode())


def build(site: Path) -> int:
    with TemporaryDirectory() as scratch:
        stage(Path(scratch, "source"))
        options = ["--fail-on-warning", "--quiet", "--conf-dir", str(THEME), "--doctree-dir", f"{scratch}/doctrees"]
        return build_main([*options, f"{scratch}/source", str(site)])


if __name__ == "__main__":
    site = Path(sys.argv[1]) if len(sys.argv) > 1 else SITE
    status = build(site)
    print("The site has the faults above." if status else f"Open {site / 'index.html'}")
    sys.exit(status)
