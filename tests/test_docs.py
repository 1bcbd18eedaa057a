"""Runs the examples of the README and the manual.

On each page, in order: ```pq fences are cells of one session, ```pq-error fences are cells that must fail, and
```python fences are cells of one IPython shell, so that they may use `%%pq`. An ```output fence is what the cell
before it prints, and PQ_UPDATE_GOLDEN=1 writes those afresh.
"""

import os
import re
import sys
import textwrap
from pathlib import Path

import pytest

from pq_kernel import PQError, Session
from pq_kernel.diagnostics.rendering import fitted
from pq_kernel.session.errors.amending import missing_name
from pq_repl.manual import anchors

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)(`{3,})([\w-]*)[^\n]*\n(.*?)^\1\2 *$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(#[^)\s]*)?")
RUNNABLE = ("pq", "pq-error", "python")
WIDTH = 110


def has_examples(page):
    return any(fence[3] in RUNNABLE for fence in FENCE.finditer(page.read_text("utf-8")))


def run_cell(session, language, code, place):
    """What it prints."""
    try:
        outputs = session.execute(code, prepare=lambda output: output.text)
    except PQError as error:
        # A name that the page has lost would make any example fail, whatever mistake it is meant to show.
        is_lost = missing_name(error) and len(error.labels) == 1  # a second place shows where the name is
        assert language == "pq-error" and not is_lost, f"{place}:\n{error}"
        return fitted(error, 84).report()
    assert language == "pq", f"{place}: the example should fail, and did not"
    return "\n".join(output.terminal_text(WIDTH) for output in outputs)


def run_examples(name, text, python):
    """The page, with what its cells print in its output fences."""
    session, printed = Session(), None

    def run(fence):
        nonlocal printed
        language, code = fence[3], textwrap.dedent(fence[4])
        place = f"{name}, line {len(text[: fence.start()].splitlines()) + 1}"
        if language == "output":
            return f"```output\n{printed}\n```"
        if language == "python":
            result = python.run_cell(code)
            assert result.success, f"{place}: {result.error_before_exec or result.error_in_exec}"
        elif language in RUNNABLE:
            printed = run_cell(session, language, code, place)
        return fence[0]

    return FENCE.sub(run, text)


@pytest.fixture
def python(tmp_path, monkeypatch):
    """A fresh shell, in a folder where examples may write files."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / ".ipython"))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # the shell replaces it
    InteractiveShell.clear_instance()
    yield InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    InteractiveShell.clear_instance()


def page_name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=page_name)
def test_examples_run_and_print_what_is_shown(page, python):
    fresh = run_examples(page_name(page), page.read_text("utf-8"), python)
    if os.environ.get("PQ_UPDATE_GOLDEN"):
        page.write_text(fresh, "utf-8")
    assert page.read_text("utf-8") == fresh, "run this test with PQ_UPDATE_GOLDEN=1, and read the difference"


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    for name, anchor in LINK.findall(prose):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target.read_text("utf-8"))), name + anchor


def test_the_contents_list_every_page():
    contents = ROOT / "docs" / "index.md"
    listed = {contents.parent / name for name, _ in LINK.findall(contents.read_text("utf-8"))}
    assert set(contents.parent.rglob("*.md")) - listed == {contents}


def test_an_output_that_is_out_of_date_is_caught(python):
    page = "```pq\n1 + 1\n```\n\n```output\n{}\n```\n"
    assert run_examples("page.md", page.format("3 : Nat"), python) == page.format("2 : Nat")


@pytest.mark.parametrize(
    "fence",
    [
        "```pq\nnoSuchName\n```",
        "```pq-error\n1 + 1\n```",
        "```pq-error\nnoSuchName\n```",
        "- item\n  ```python\n  assert 1 == 2\n  ```",
    ],
)
def test_a_wrong_example_is_caught(fence, python):
    with pytest.raises(AssertionError, match="page.md, line"):
        run_examples("page.md", f"# Title\n\n{fence}\n", python)
