"""The manual's screenshots. Pixels depend on the fonts, so each file also holds an account of what it shows.

That is the text, the pictures, and the extension's rules of style for them. `PQ_UPDATE_GOLDEN=1` takes them afresh.
"""

import hashlib
import io
import json
import os
import re
import time
from pathlib import Path
from urllib.parse import unquote

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from support.endless import TIMEOUT
from support.stored_pictures import same_svg

ROOT = Path(__file__).parents[2]
CURE = "Run `PQ_UPDATE_GOLDEN=1 pytest -m browser tests/frontend/test_browser_screenshots.py`, and look at it."
_KEY = "What it shows"
# JupyterLab's own furniture is left out, since that changes with its version.
_CONTENTS = """() => {
    const seen = selector => [...document.querySelectorAll(selector)].filter(
        node => node.checkVisibility({ visibilityProperty: true }));
    const ours = seen('[class*="pq-"]');
    const parts = seen('.cm-line, .jp-OutputArea pre, [class*="pq-"]');
    const outermost = parts.filter(node => !parts.some(other => other != node && other.contains(node)
        && !other.querySelector('.cm-line')) && !node.querySelector('.cm-line'));
    return {
        text: outermost.map(node => node.innerText.replace(/\\s+/g, ' ').trim()).filter(Boolean),
        classes: [...new Set(ours.flatMap(node => [...node.classList]))].filter(name => name.startsWith('pq-')).sort(),
        pictures: seen('img[src^="data:image/svg"]').map(image => image.src),
    };
}"""


def check_screenshot(page, name, clip):
    path = ROOT / "docs" / "images" / name
    if os.environ.get("PQ_UPDATE_GOLDEN"):
        _take(page, path, clip)
    with Image.open(path) as image:
        stored = json.loads(image.info.get(_KEY, "{}"))
    deadline = time.monotonic() + TIMEOUT / 4
    # The extension asks the kernel a moment after each change, so the page may not have caught up yet.
    while (changed := _changes(stored, _shown(page))) and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    assert not changed, f"docs/images/{name} is out of date. {CURE}\n" + "\n".join(changed)


def _take(page, path, clip):
    page.wait_for_timeout(1500)  # for what fades in
    info = PngInfo()
    info.add_itxt(_KEY, json.dumps(_shown(page)), zip=True)
    with Image.open(io.BytesIO(page.screenshot(clip=clip))) as image:
        image.save(path, pnginfo=info, optimize=True)


def _shown(page):
    shown = page.evaluate(_CONTENTS)
    shown["pictures"] = [unquote(address.partition(",")[2]) for address in shown["pictures"]]
    sheets = "".join(path.read_text("utf-8") for path in sorted((ROOT / "extension" / "style").glob("*.css")))
    rules = re.findall(r"[^{}]*\{[^{}]*\}", re.sub(r"/\*.*?\*/", "", sheets, flags=re.DOTALL))
    used = [rule.split() for rule in rules if set(re.findall(r"\.(pq-[\w-]+)", rule)) & set(shown["classes"])]
    return shown | {"style": hashlib.sha256(json.dumps(used).encode()).hexdigest()}


def _changes(stored, shown):
    changed = [
        f"{part}: was {stored.get(part)}, is {shown[part]}"
        for part in ("text", "classes", "style")
        if stored.get(part) != shown[part]
    ]
    old, new = stored.get("pictures", []), shown["pictures"]
    return changed if len(old) == len(new) and all(map(same_svg, old, new)) else [*changed, "a picture has changed"]
