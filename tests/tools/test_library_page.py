"""docs/reference/library.md is made from doc comments."""

import runpy
from pathlib import Path

import pytest

from pq_kernel.typecheck.library_path import PAPER_MODULES, library_modules

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(DOCS.parent / "tools" / "library_page.py"))


def test_the_page_is_current(script):
    assert (DOCS / "reference" / "library.md").read_text("utf-8") == script["library_page"](), (
        "run `python tools/library_page.py`"
    )


def test_every_name_has_a_doc_comment(script):
    sections = script["documented_names"]()
    assert all(sections[module] for module in ["Gates", "Prelude", *library_modules()])
    assert [target.name for targets in sections.values() for target in targets if not target.doc.strip()] == []


def test_no_import_hides_another_name(script):
    names = [
        target.name
        for title, targets in script["documented_names"]().items()
        if title not in PAPER_MODULES
        for target in targets
    ]
    assert sorted(name for name in set(names) if names.count(name) > 1) == []
