"""What the JupyterLab extension shares with Python, and what its stored files must not hold."""

import json
import re
import runpy
from pathlib import Path

import pytest

from pq_kernel.syntax.completeness import next_indent, submits

ROOT = Path(__file__).parents[2]
INDENTATION = json.loads((ROOT / "extension/tests/indentation.json").read_text("utf-8"))


def test_the_stored_word_lists_are_current():
    tool = runpy.run_path(str(ROOT / "tools/extension_words.py"))
    assert tool["FILE"].read_text("utf-8") == tool["text"](), "run `python tools/extension_words.py`"


@pytest.mark.parametrize(("text", "width"), INDENTATION)
def test_the_prompt_indents_as_the_extension_must(text, width):
    """Where Enter runs the text, the next thing typed starts at the margin."""
    assert ("" if submits(text) else next_indent(text)) == " " * width


def test_the_lock_file_names_no_registry_and_the_bundle_no_folder():
    assert '"resolved"' not in (ROOT / "extension/package-lock.json").read_text("utf-8")
    scripts = [path.read_text("utf-8") for path in (ROOT / "labextension/static").glob("*.js")]
    assert scripts and not re.search(r"node_modules|/(?:home|root|tmp|Users)/|file:", "".join(scripts))
