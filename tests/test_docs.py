"""Runs the examples of the README and the manual.

On each page, in order: ```pq fences are cells of one session, ```pq-error fences are cells that must fail, and
```python fences are cells of one IPython shell, so that they may use `%%pq`.
"""

import re
import sys
import textwrap
from pathlib import Path

import pytest

from pq_kernel import PQError, Session
from pq_kernel.session.errors.amending import missing_name

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)(`{3,})([\w-]*)[^\n]*\n(.*?)^\1\2 *$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:|#)([^)#\s]+)")
RUNNABLE = ("pq", "pq-error", "python")


def examples(text):
    """The line, language and code of each fence that is meant to be run."""
    return [
        (text.count("\n", 0, fence.start()) + 1, fence[3], textwrap.dedent(fence[4]))
        for fence in FENCE.finditer(text)
        if fence[3] in RUNNABLE
    ]


def run_examples(name, text, python):
    session = Session()
    for line, language, code in examples(text):
        place = f"{name}, line {line}"
        if language == "python":
            result = python.run_cell(code)
            assert result.success, f"{place}: {result.error_before_exec or result.error_in_exec}"
            continue
        try:
            session.execute(code, prepare=lambda output: output.text)
        except PQError as error:
            # A name that the page has lost would make any example fail, whatever mistake it is meant to show.
            assert language == "pq-error" and not missing_name(error), f"{place}:\n{error}"
        else:
            assert language == "pq", f"{place}: the example should fail, and did not"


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


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page.read_text("utf-8"))], ids=page_name)
def test_examples_run(page, python):
    run_examples(page_name(page), page.read_text("utf-8"), python)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_and_pictures_exist(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    assert [target for target in LINK.findall(prose) if not (page.parent / target).exists()] == []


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
