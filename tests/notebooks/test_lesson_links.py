"""The course points to the manual, and shows the files that come with it."""

import re
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
COURSE = ROOT / "notebooks"
NOTEBOOKS = sorted([*COURSE.glob("*.ipynb"), *COURSE.glob("calculi/*.ipynb")])


def prose(path):
    if path.suffix == ".md":
        return [path.read_text("utf-8")]
    return [cell.source for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "markdown"]


def targets(path, text):
    return [(path.parent / link).resolve() for link in re.findall(r"\]\((?!https?:)([^()\s]+)\)", text)]


@pytest.mark.parametrize("path", [*NOTEBOOKS, COURSE / "README.md"], ids=lambda path: path.stem)
def test_every_link_leads_to_a_file(path):
    found = targets(path, "\n".join(prose(path)))
    assert found and [target for target in found if not target.is_file()] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_lesson_points_to_the_manual_just_before_it_leads_on(path):
    sentence = prose(path)[-1].split("\n\n")[-2]
    assert sentence.startswith("In the manual, ")
    assert {target.is_relative_to((ROOT / "docs").resolve()) for target in targets(path, sentence)} == {True}


def test_the_contents_point_to_the_manual_and_its_errors():
    contents = COURSE / "README.md"
    wanted = {(ROOT / "docs" / page).resolve() for page in ("index.md", "reference/errors.md")}
    assert wanted <= set(targets(contents, contents.read_text("utf-8")))


@pytest.mark.parametrize("name", ["first.qasm", "colleague.qasm"])
def test_the_lesson_on_openqasm_shows_each_file_as_it_is(name):
    shown = f"```text\n{(COURSE / name).read_text('utf-8')}```"
    assert any(shown in text for text in prose(COURSE / "20-openqasm.ipynb"))
