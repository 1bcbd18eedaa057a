"""docs/course.py, and grading as docs/course.md describes it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from support.kernel import KERNEL_NAME, jupyter_environment, registered_kernel

ROOT = Path(__file__).parents[2]


def run(folder, *arguments, **variables):
    environment = os.environ | jupyter_environment(folder) | variables
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)


def short_lesson(folder):
    """The first lesson's opening coin and its exercise on the tossing of one, which need no heavy simulator."""
    lesson = Path(shutil.copy(ROOT / "notebooks" / "01-qubits.ipynb", folder))
    notebook = nbformat.read(lesson, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if cell.source.startswith((":run", ":exercise\nminus"))]
    assert len(notebook.cells) == 2 and notebook.metadata.kernelspec.name == KERNEL_NAME
    nbformat.write(notebook, lesson)
    return lesson


def test_storing_is_repeatable_and_grading_tells_solved_from_unsolved(tmp_path):
    lesson, script = short_lesson(tmp_path), ROOT / "docs" / "course.py"
    solved = tmp_path / "solved" / lesson.name
    assert run(tmp_path, script, lesson).returncode == 0
    assert run(tmp_path, script, "--solved", solved.parent, lesson).returncode == 0
    (coin, unsolved), (coin_again, answered) = (nbformat.read(path, as_version=4).cells for path in (lesson, solved))
    assert coin.outputs and coin == coin_again
    assert "not solved yet" in unsolved.outputs[-1].data["text/plain"]
    assert answered.outputs[-1].data["text/plain"] == "Solved."

    with registered_kernel(tmp_path):
        grade = ["-c", "from nbclient.cli import main; main()"]  # `jupyter execute`
        assert run(tmp_path, *grade, solved, PQ_EXERCISES="strict").returncode == 0
        failure = run(tmp_path, *grade, lesson, PQ_EXERCISES="strict")
    assert failure.returncode == 1 and "?minus" in failure.stderr
