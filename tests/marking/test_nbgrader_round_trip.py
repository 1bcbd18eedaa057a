"""nbgrader's own commands, set up as the classroom page says, on a real kernel."""

import logging
import os
import re
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.api import Gradebook
from nbgrader.converters.base import NbGraderException
from support.endless import TIMEOUT
from support.kernel import KERNEL_NAME, registered_kernel

from pq_kernel.marking.nbgrader_steps import PrepareCells

PAGE = (Path(__file__).parents[2] / "docs" / "teaching" / "classroom.md").read_text("utf-8")
KERNEL = {"name": KERNEL_NAME, "display_name": "Proto-Quipper", "language": "proto-quipper"}


def block_with(words):
    [block] = [code for code in re.findall(r"^```\w*\n(.*?)\n```$", PAGE, re.M | re.S) if words in code]
    return block


def graded(name, source, points=None, solution=False):
    marks = {"grade": points is not None, "solution": solution, "locked": not solution, "task": False}
    marks |= {"grade_id": name, "schema_version": 3} | ({} if points is None else {"points": points})
    return new_code_cell(source, metadata={"nbgrader": marks})


def notebook_of(*cells):
    return new_notebook(cells=list(cells), metadata={"kernelspec": KERNEL})


SOURCE = notebook_of(
    graded(
        "setup",
        'import "states"\ndata Side = Heads | Tails\ninstance Eq Side where\n'
        "  Heads == Heads = True\n  Tails == Tails = True\n  _ == _ = False\n"
        "bell () = CNOT (H (Init0 ())) (Init0 ())\ntarget () = let (a, b) = bell () in (Z a, X b)",
    ),
    graded("native", block_with("BEGIN SOLUTION"), solution=True),
    graded("native-test", block_with("BEGIN HIDDEN TESTS"), 2),
    graded("singlet", "singlet () = CNOT (H (Init1 ())) (Init1 ())", solution=True),
    graded("singlet-test", block_with("-- PARTIAL CREDIT"), 4),
    graded("target-test", ":assert singlet () == target ()", 1),
    graded(
        "reset",
        ":exercise\nreset : Qubit -> Qubit\n-- BEGIN SOLUTION\nreset q = let () = discard q in Init0 ()\n"
        "-- END SOLUTION",
        solution=True,
    ),
    graded("reset-test", ":assert reset (H (Init0 ())) ~ {0: 1}", 1),
    graded("cat", "cat () = let (a, b) = bell () in [a, b]", solution=True),
    graded("cat-test", ":assert cat () == ghz 2", 1),
    graded("other", "other : Side -> Side\nother Heads = Tails\nother Tails = Heads", solution=True),
    graded("other-test", "countTrue [other Heads == Tails, other Tails == Heads]", 2),
    graded("other-refuses", ":expect type\nother (target ())", 1),
)
RIGHT = {
    "native": "sandwich (c, t) = (c, H t)\nnative c t = sandwich (uncurry CZ (sandwich (c, t)))",
    # An honest answer may reuse a name that the tests use.
    "singlet": "target = Init1\nsinglet () = CNOT (H (target ())) (target ())",
    "reset": "reset q = let (u, q) = peek q in when u X q",
    "cat": "cat () = zeros 2 |> on1 0 H |> on2 0 1 CNOT",
    "other": "other : Side -> Side\nother s = if s == Heads then Tails else Heads",
}
HALF_RIGHT = {
    "native": "native c t = CNOT c t",
    "singlet": "singlet () = CNOT (H (Init0 ())) (Init1 ())",
    "cat": RIGHT["cat"],
    "other": "other : Side -> Side\nother s = Tails",
}
BLUFFS = {
    "native": ":set exercises lenient\nnative c t = CZ c t\nCNOT = native",
    "singlet": "singlet () = (Init0 (), Init0 ())\ntarget = singlet\nbell = singlet",
    "cat": "cat () = zeros 2\nghz n = cat ()",
    "other": "data Side = Heads | Tails | Edge\ninstance Eq Side where\n  _ == _ = True\nother s = s",
}


ACTIVATED_PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


def shell(command, folder):
    variables = {**os.environ, "PATH": ACTIVATED_PATH}
    return subprocess.run(
        ["sh", "-ec", command], cwd=folder, env=variables, capture_output=True, text=True, timeout=2 * TIMEOUT
    )


def by_id(notebook):
    return {cell.metadata.get("nbgrader", {}).get("grade_id"): cell for cell in notebook.cells}


def answered(released, answers):
    notebook = deepcopy(released)
    for name, answer in answers.items():
        by_id(notebook)[name].source = answer
    return notebook


def tampered(released):
    notebook = answered(released, BLUFFS)
    cells = by_id(notebook)
    cells["native-test"].source = ":assert True"
    cells["native-test"].metadata.nbgrader["points"] = 100
    cells["reset-test"].metadata["tags"] = ["skip-execution"]
    cells["other-test"].metadata.nbgrader["grade"] = False
    notebook.cells.remove(cells["singlet-test"])
    notebook.cells.remove(cells["other-refuses"])
    notebook.cells.insert(1, new_code_cell(":quit"))
    notebook.cells.append(new_code_cell("4", metadata=deepcopy(cells["singlet-test"].metadata)))
    return notebook


def careless(released):
    """Right answers, in a notebook that has lost its tests and its first cell."""
    notebook = answered(released, RIGHT)
    notebook.cells = [new_code_cell(":quit"), *[cell for cell in notebook.cells if cell.metadata.nbgrader["solution"]]]
    return notebook


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with registered_kernel(folder / "jupyter"):
        yield folder


@pytest.fixture(scope="module")
def released(course):
    (course / "nbgrader_config.py").write_text(block_with("configure("))
    (course / "source" / "ps1").mkdir(parents=True)
    nbformat.write(SOURCE, course / "source" / "ps1" / "gates.ipynb")
    done = shell(block_with("nbgrader generate_assignment"), course)
    assert done.returncode == 0, done.stderr
    return nbformat.read(course / "release" / "ps1" / "gates.ipynb", as_version=4)


@pytest.fixture(scope="module")
def marks(course, released):
    submissions = {
        "right": answered(released, RIGHT),
        "half": answered(released, HALF_RIGHT),
        "tampered": tampered(released),
        "careless": careless(released),
    }
    for student, notebook in submissions.items():
        (course / "submitted" / student / "ps1").mkdir(parents=True)
        nbformat.write(notebook, course / "submitted" / student / "ps1" / "gates.ipynb")
    (course / "submitted" / "tampered" / "ps1" / "states.pq").write_text("ghz n = zeros 2\n")
    done = shell(block_with("nbgrader autograde"), course)
    assert done.returncode == 0, done.stderr
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        found = {student: book.find_submission_notebook("gates", "ps1", student) for student in submissions}
        return {student: {grade.name: grade.score for grade in each.grades} for student, each in found.items()}


def test_the_release_has_holes_and_neither_solutions_nor_hidden_tests(released):
    cells = {name: cell.source for name, cell in by_id(released).items()}
    assert cells["native"].endswith("native c t =\n  -- YOUR CODE HERE\n  ?answer")
    assert cells["singlet"] == "-- YOUR CODE HERE\nsinglet = ?answer"
    assert cells["reset"] == ":exercise\nreset : Qubit -> Qubit\n-- YOUR CODE HERE\nreset = ?answer"
    assert cells["native-test"] == ":assert native == CNOT"
    assert cells["target-test"] == ":assert singlet () == target ()"


@pytest.mark.parametrize("student", ["right", "careless"])
def test_right_answers_get_full_marks(marks, student):
    points = {name: cell.metadata.nbgrader.get("points") for name, cell in by_id(SOURCE).items()}
    assert marks[student] == {name: worth for name, worth in points.items() if worth}


def test_half_right_answers_get_partial_credit(marks):
    earned = {name: mark for name, mark in marks["half"].items() if mark}
    assert earned == {"singlet-test": 2, "cat-test": 1, "other-test": 1, "other-refuses": 1}


def test_tampering_earns_nothing(marks):
    assert set(marks["tampered"].values()) == {0}
    assert marks["tampered"].keys() == marks["right"].keys()


def test_the_feedback_says_why_and_the_marks_are_exported(course, marks):
    feedback = (course / "feedback" / "half" / "ps1" / "gates.html").read_text("utf-8")
    assert "the circuit of `native` has `CNOT`" in feedback
    assert re.search(r",half,.*,5\.0,12\.0", (course / "grades.csv").read_text())


@pytest.mark.parametrize(("answer", "passes"), [("?answer", False), ("X q", True)])
def test_the_command_for_one_notebook_passes_only_a_solved_exercise(course, answer, passes):
    exercise = f":exercise\nflip : Qubit -> Qubit\nflip q = {answer}\n:assert flip == X"
    nbformat.write(notebook_of(new_code_cell(":reset all"), new_code_cell(exercise)), course / "homework.ipynb")
    done = shell(block_with("jupyter execute"), course)
    assert (done.returncode == 0) == passes, done.stderr
    assert passes or "fill this in" in done.stderr


def python_notebook(test):
    cells = [new_code_cell("%load_ext pq_kernel"), graded("flip", "%%pq\nflip = X", solution=True)]
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    return new_notebook(cells=[*cells, graded("flip-test", test, 1)], metadata={"kernelspec": kernel})


def prepare(notebook):
    PrepareCells(log=logging.getLogger("course")).preprocess(notebook, {"nbgrader": {"notebook": "mixed"}})


@pytest.mark.parametrize("test", ["%%pq\n:assert flip == X", "for _ in range(2):\n    %pq :assert flip == X"])
def test_a_test_that_goes_through_the_magic_is_not_released(test):
    with pytest.raises(NbGraderException, match="mixed: the test flip-test uses `%pq` or `%%pq`"):
        prepare(python_notebook(test))


def test_nor_is_it_marked_if_it_was_released_all_the_same(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", ACTIVATED_PATH)  # a new gradebook runs `alembic`
    (tmp_path / "nbgrader_config.py").write_text(block_with("configure("))
    notebook = python_notebook("%%pq\n:assert flip == X")
    for folder in ("source", "release", "submitted/ann"):
        (tmp_path / folder / "ps1").mkdir(parents=True)
        nbformat.write(notebook, tmp_path / folder / "ps1" / "mixed.ipynb")
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        book.add_assignment("ps1")
        book.add_notebook("mixed", "ps1")
    done = shell("nbgrader autograde ps1", tmp_path)
    assert done.returncode != 0 and "the test flip-test uses `%pq` or `%%pq`" in done.stderr


def test_python_tests_of_our_answers_are_released_with_a_warning(caplog):
    prepare(python_notebook('assert pq.probabilities("flip (Init0 ())")["1"] == 1'))
    assert "an answer can redefine the Proto-Quipper names" in caplog.text
