"""Whatever is typed, analysis answers, agrees with running the text, and is the same with or without its memory."""

import json
import os
import random
import re
from pathlib import Path

import pytest

from pq_kernel import PQError, Session
from pq_kernel.session.ide.analysis.quick_fixes import quick_fixes
from pq_kernel.typecheck.library_path import LIBRARY

ROOT = Path(__file__).parents[2]
EDITS = int(os.environ.get("ANALYSED_EDITS", "3"))
TOKEN = re.compile(r"[\w']+|[^\w\s]+")
NOISE = [
    "(",
    ")",
    "?x",
    "_",
    "=",
    "->",
    "\n",
    "\n  ",
    "let",
    "in",
    "where",
    "True",
    "0",
    "Qubit",
    "{-",
    '"',
    "😀",
    ":",
    "!",
]
MODULES = [path for path in sorted(LIBRARY.glob("*.pq")) if not re.search(r"^primitive", path.read_text("utf-8"), re.M)]
LESSONS = [
    path
    for path in sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
    if json.loads(path.read_text("utf-8"))["metadata"]["kernelspec"]["name"] == "proto-quipper"
]


def mutated(text, chance):
    code = list(TOKEN.finditer(re.sub(r"--.*", lambda comment: " " * len(comment[0]), text)))
    if not code:
        return text
    start, end = chance.choice(code).span()
    other = chance.choice(code)[0]
    new = chance.choice(
        ["", other, other, other, text[start:end] + "x", f"{other} {text[start:end]}", *chance.sample(NOISE, 2)]
    )
    return text[:start] + new + text[end:]


def summary(analysis):
    return [(error.code, error.message, [label.span[1:] for label in error.labels]) for error in analysis.errors]


def ask_everything(analysis, chance):
    places = [error.labels[0].span.start for error in analysis.errors]
    for offset in places + [chance.randrange(len(analysis.source.text) + 1) for _ in range(10)]:
        for question in (analysis.type_at, analysis.uses_at, analysis.definition_at, analysis.locals_at):
            question(offset)
    for error in analysis.errors:
        assert error.labels[0].span.source is analysis.source and str(error)
        quick_fixes(analysis, error)
    assert all(name.span.source is analysis.source for name in analysis.names())
    analysis.inferred_types()


@pytest.mark.parametrize("path", MODULES, ids=lambda path: path.stem)
def test_edits_of_the_library(path, tmp_path):
    chance, session, file = random.Random(f"{path.name}{EDITS}"), Session(), tmp_path / "edited.pq"
    original = text = "\n\n".join(path.read_text("utf-8").split("\n\n")[: 3 * EDITS])
    for edit in range(EDITS):
        text = mutated(text if edit % 3 else original, chance)
        analysis = session.analyse_file(file, text)
        ask_everything(analysis, chance)
        if edit % 3 == 2:
            assert summary(analysis) == summary(Session().analyse_file(file, text)), text
            file.write_text(text, "utf-8")
            try:
                Session().check_file(file)
                assert not analysis.errors, text
            except PQError as error:
                assert analysis.errors and analysis.errors[0].code == error.code, text
    assert summary(session.analyse_file(file, original)) == summary(Session().analyse_file(file, original))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_edits_of_the_lessons(path, monkeypatch):
    monkeypatch.chdir(path.parent)  # a lesson may load a file that lies beside it
    cells = [
        "".join(cell["source"]) for cell in json.loads(path.read_text("utf-8"))["cells"] if cell["cell_type"] == "code"
    ]
    chance, session = random.Random(f"{path.name}{EDITS}"), Session()
    for cell in cells:
        mistakes = [error for error in session.analyse(cell).errors if error.code != "type.unfilled-hole"]
        assert not mistakes, cell
        for _ in range(EDITS // 3):
            ask_everything(session.analyse(mutated(mutated(cell, chance), chance)), chance)
        declared = [
            part for part in re.split(r"(?m)^(?=\S)", cell) if re.match(r"[^:]|:(set|reset|load|exe|expe)", part)
        ]
        if not re.match(r"\s*:expe", cell):
            session.execute("".join(declared))
