"""The rules of the source tree that no linter holds."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MODULES = [path for folder in ("pq_kernel", "repl") for path in (ROOT / folder).rglob("*.py")]


def test_no_two_modules_share_a_name():
    names = Counter(path.name for path in MODULES if not path.name.startswith("__"))
    assert len(names) > 100 and [name for name, count in names.items() if count > 1] == []


# Most are one thing at two stages, such as a surface form and the core term that it becomes.
SHARED_CLASS_NAMES = "Apply Bang Command Data Definition Gate Let LoneSignature Pattern RealTooLarge Value"


def test_no_two_public_classes_share_a_name():
    names = Counter(
        re.findall(r"^class ([A-Z]\w*)", "".join(path.read_text("utf-8") for path in MODULES), re.MULTILINE)
    )
    assert sorted(name for name, count in names.items() if count > 1) == SHARED_CLASS_NAMES.split()


def test_every_error_comes_from_a_diagnostic():
    makers = {path.name for path in MODULES if re.search(r"\bPQError\(|class \w+\(PQError\)", path.read_text("utf-8"))}
    assert makers == {"diagnostic.py", "internal_fault.py"}


def test_an_import_inside_a_function_says_that_it_is_for_start_up():
    unexplained = []
    for path in MODULES:
        text = path.read_text("utf-8")
        if not re.search(r"^ +(from \S+ )?import |: *(from \S+ )?import ", text, re.MULTILINE):
            continue  # parsing is slow, and most modules have no such import
        tree, lines = ast.parse(text), text.split("\n")
        functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
        late = {node for each in functions for node in ast.walk(each) if isinstance(node, ast.Import | ast.ImportFrom)}
        for node in () if "start" in (ast.get_docstring(tree) or "") else late:
            if "starts without" not in " ".join(lines[max(node.lineno - 5, 0) : node.end_lineno]):
                unexplained.append(f"{path.name}, line {node.lineno}")
    assert unexplained == []


@pytest.mark.parametrize("page", ["docs/internals/architecture.md", "docs/internals/vocabulary.md", "CONTRIBUTING.md"])
def test_the_paths_that_a_page_names_exist(page):
    named = re.findall(r"`(?:python )?((?:\w+/)+(?:\w+\.(?:py|txt))?)`", (ROOT / page).read_text("utf-8"))
    missing = [path for path in named if not ((ROOT / path).exists() or (ROOT / "pq_kernel" / path).exists())]
    assert named and set(missing) <= {"errors/"}
