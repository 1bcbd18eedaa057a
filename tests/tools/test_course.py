"""tools/course.py, and strict grading."""

import runpy
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from support.kernel import registered_kernel

ROOT = Path(__file__).parents[2]
main = runpy.run_path(str(ROOT / "tools" / "course.py"))["main"]


def short_lesson(folder):
    """The first lesson's opening coin and its first exercise, which need no heavy simulator, without outputs."""
    notebook = nbformat.read(ROOT / "notebooks" / "01-qubits.ipynb", as_version=4)
    notebook.cells = [cell for cell in notebook.cells if cell.source.startswith((":run", ":exercise\nminus"))]
    for cell in notebook.cells:
        cell.outputs = []
    nbformat.write(notebook, folder / "01-qubits.ipynb")
    return folder / "01-qubits.ipynb"


def test_storing_is_repeatable_and_grading_tells_solved_from_unsolved(tmp_path, monkeypatch):
    lesson = short_lesson(tmp_path)
    solved = tmp_path / "solved" / lesson.name
    monkeypatch.setenv("PQ_EXERCISES", "strict")
    with registered_kernel(tmp_path):
        main([str(lesson)])
        main(["--solved", str(solved.parent), str(lesson)])
    homework = nbformat.read(lesson, as_version=4)
    (coin, unsolved), (coin_again, answered) = homework.cells, nbformat.read(solved, as_version=4).cells
    assert coin.outputs and coin == coin_again
    assert "not solved yet" in unsolved.outputs[-1].data["text/plain"]

    homework.cells = [answered, unsolved]
    with registered_kernel(tmp_path):
        right, blank = NotebookClient(homework, allow_errors=True).execute().cells
    assert "Solved." in right.outputs[-1].data["text/plain"]
    assert "?minus" in blank.outputs[-1].evalue


def test_solved_copies_never_replace_their_lessons(tmp_path):
    lesson = short_lesson(tmp_path)
    with pytest.raises(SystemExit):
        main(["--solved", str(tmp_path), str(lesson)])
    assert "?minus" in lesson.read_text("utf-8")
