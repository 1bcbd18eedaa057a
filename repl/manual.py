"""The manual that ships with the package: `pq manual`, and the copy that `pq lab` keeps beside the course."""

from __future__ import annotations

import hashlib
import json
import os
import posixpath
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from urllib.parse import quote

from .bundled import bundled_files, bundled_folder, write_whole
from .command_line_errors import NoSuchManualPage

# Where `pq lab` puts each folder that ships with the package.
BESIDE_THE_COURSE = {"notebooks": "", "docs": "manual"}
_RECORD = ".written.json"  # a digest of each file as it was put there, which tells it from one that was edited since

_CODE_OR_LINK = re.compile(r"(?m:^```(?s:.*?)^```)|`[^`\n]*`|\]\((?!\w+:)([\w./-]*)(#[\w-]+)?\)")
_CODE_OR_HEADING = re.compile(r"^```(?s:.*?)^```|^#+ (.*)", re.MULTILINE)


def moved(name: str, places: Mapping[str, str]) -> str:
    """Where a file such as `docs/index.md` goes, if each top folder goes to its place."""
    folder, _, rest = name.partition("/")
    return posixpath.join(places[folder], rest)


def relinked(text: str, name: str, places: Mapping[str, str], *, for_jupyter: bool = False) -> str:
    """The Markdown of the file `name`, with its links leading to the same files in their new places."""

    def link(found: re.Match[str]) -> str:
        written, anchor = found[1], found[2] or ""
        if written is None:
            return found[0]
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), written)) if written else name
        if target.partition("/")[0] not in places:
            return found[0]
        if anchor and for_jupyter and target.endswith(".md"):
            anchor = _jupyter_anchors(target).get(anchor, anchor)
        path = written and posixpath.relpath("/" + moved(target, places), "/" + posixpath.dirname(moved(name, places)))
        return f"]({path}{anchor})"

    return _CODE_OR_LINK.sub(link, text)


def anchors(text: str) -> dict[str, str]:
    """Each heading's words, by the anchor that GitHub and the site give it."""
    headings = [heading.replace("`", "").strip() for heading in _CODE_OR_HEADING.findall(text) if heading]
    return {"#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-"): heading for heading in reversed(headings)}


@cache
def _jupyter_anchors(name: str) -> dict[str, str]:
    """JupyterLab keeps a heading's capitals and punctuation."""
    folder, _, rest = name.partition("/")
    found = anchors((bundled_folder(folder) / rest).read_text("utf-8"))
    return {anchor: "#" + quote(heading.replace(" ", "-")) for anchor, heading in found.items()}


def as_copied(original: Path, name: str) -> bytes:
    """What `pq lab` writes for a file of the course or the manual."""
    content = original.read_bytes()
    if original.suffix not in (".md", ".ipynb"):
        return content
    return relinked(content.decode("utf-8"), name, BESIDE_THE_COURSE, for_jupyter=True).encode("utf-8")


def copy_manual(course_copy: Path) -> None:
    """Unlike a lesson, a page follows the installed release. But a file that the user made or changed is left alone."""
    folder = course_copy / BESIDE_THE_COURSE["docs"]
    before, after = _recorded(folder), {}
    for name, original in bundled_files(bundled_folder("docs")):
        content, copy = as_copied(original, f"docs/{name}"), folder / name
        after[name] = _digest(content)
        if not os.path.lexists(copy) or (before.get(name) != after[name] and _is_as_written(copy, before.get(name))):
            write_whole(copy, content)
    for name, copy in bundled_files(folder):
        if name not in after and _is_as_written(copy, before.get(name)):
            copy.unlink()
    if after != before:
        write_whole(folder / _RECORD, json.dumps(after, indent=0).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_as_written(copy: Path, digest: object) -> bool:
    return digest is not None and copy.is_file() and _digest(copy.read_bytes()) == digest


def _recorded(folder: Path) -> dict[str, object]:
    with suppress(OSError, ValueError):
        if isinstance(record := json.loads((folder / _RECORD).read_bytes()), dict):
            return record
    return {}


def listed_pages(contents: str) -> list[str]:
    """The pages that head the rows of its tables, in order."""
    return re.findall(r"^\| \[[^]]*\]\(([\w/-]+\.md)\)", contents, re.MULTILINE)


def manual_text(wanted: str | None) -> str:
    """A page, by its name with or without its folder, or else the list of them."""
    folder = bundled_folder("docs")
    pages = [(name, folder / name) for name in listed_pages((folder / "index.md").read_text("utf-8"))]
    if wanted is None:
        lines, part = [f"The manual is in {folder}. `pq manual PAGE` shows one of its pages."], None
        for name, path in pages:
            if part != (part := posixpath.dirname(name)):
                lines += ["", part.capitalize()]
            title = path.read_text("utf-8").partition("\n")[0].lstrip("# ")
            lines.append(f"  {path.stem:22}{title}")
        return "\n".join(lines)
    for name, path in pages:
        if wanted.lower().removesuffix(".md") in (path.stem, name.removesuffix(".md")):
            return path.read_text("utf-8").rstrip()
    raise NoSuchManualPage(wanted, [path.stem for _, path in pages]).error()
