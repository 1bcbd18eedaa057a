"""Looks after the course's notebooks, which are the source of their own text.

python tools/course.py [NOTEBOOK]...                  run them, and store their outputs
python tools/course.py --solved FOLDER [NOTEBOOK]...  write copies with the solutions filled in
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbclient import NotebookClient

from pq_repl.install import KERNEL_NAME, install_kernel

COURSE = Path(__file__).parent.parent / "notebooks"
LESSONS = sorted(COURSE.glob("*.ipynb"))
CALCULI = sorted(COURSE.glob("calculi/*.ipynb"))  # one for each paper
FILES = sorted(COURSE.glob("*.qasm"))  # that lessons load
HOLE = re.compile(r"\?(\w+)")

# Run unseen before a lesson. What is stored is then repeatable, while a student's own runs stay random.
SEEDING = {
    KERNEL_NAME: ":set seed 1 exercises lenient",
    "python3": "import matplotlib; matplotlib.rcParams['svg.hashsalt'] = 'course'",
}
_RIGHT = "Also right"
_AND_THEN = "\n-- and then\n"  # in an answer, what follows it is further definitions
_CLAIMS = re.compile(r"^(?=:mark|:assert)", re.MULTILINE)
_SECTION = re.compile(r"^## .*`\?(\w+)`\n", re.MULTILINE)
_FENCE = re.compile(r"^(.*)\n+```haskell\n((?s:.*?))\n```$", re.MULTILINE)


class Mistake(NamedTuple):
    code: str
    is_well_typed: bool


class Solution(NamedTuple):
    answer: str
    mistakes: list[Mistake]
    others: list[str]  # right answers of another shape


def solutions_to(lesson: Path) -> dict[str, Solution]:
    """By the name of the hole. In a hole's section the first block of code is right.

    The others are wrong, unless the line before them starts with "Also right".
    """
    text = (COURSE / "solutions" / f"{lesson.stem}.md").read_text(encoding="utf-8")
    _, *parts = _SECTION.split(text)
    solutions = {}
    for hole, section in zip(parts[::2], parts[1::2], strict=True):
        (_, answer), *rest = _FENCE.findall(section)
        mistakes = [Mistake(code, "type checker" not in lead) for lead, code in rest if not lead.startswith(_RIGHT)]
        solutions[hole] = Solution(answer, mistakes, [code for lead, code in rest if lead.startswith(_RIGHT)])
    return solutions


def is_exercise(cell: nbformat.NotebookNode) -> bool:
    return bool(cell.cell_type == "code" and cell.source.removeprefix("%%pq\n").startswith(":exercise"))


def filled(exercise: str, answers: dict[str, str]) -> str:
    """Put each answer in place of its hole, with its later lines indented to the hole's column."""

    def answer(hole: re.Match[str]) -> str:
        column = hole.start() - exercise.rfind("\n", 0, hole.start()) - 1
        return answers[hole[1]].partition(_AND_THEN)[0].replace("\n", "\n" + " " * column)

    further = [answers[hole].partition(_AND_THEN)[2] for hole in HOLE.findall(exercise)]
    return before_claims(HOLE.sub(answer, exercise), [text for text in further if text])


def before_claims(exercise: str, definitions: list[str]) -> str:
    return _CLAIMS.sub(lambda _: "".join(f"{text}\n" for text in definitions), exercise, count=1)


def solved(lesson: Path) -> nbformat.NotebookNode:
    notebook: nbformat.NotebookNode = nbformat.read(lesson, as_version=4)
    answers = {hole: solution.answer for hole, solution in solutions_to(lesson).items()}
    for cell in filter(is_exercise, notebook.cells):
        cell.source = filled(cell.source, answers)
    return notebook


def execute(notebook: nbformat.NotebookNode) -> None:
    """Replace the outputs by fresh ones, with nothing in them that depends on the machine or the time."""
    client = NotebookClient(notebook, record_timing=False, timeout=600, resources={"metadata": {"path": str(COURSE)}})

    async def seed(**_: object) -> None:
        kernel: Any = client.kc  # an asynchronous client, which nbclient types as the plain one
        await kernel.execute(SEEDING[notebook.metadata.kernelspec.name], silent=True, reply=True)

    client.on_notebook_start = seed
    client.execute()
    notebook.metadata.language_info.pop("version", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = as_stored(cell.outputs)


def as_stored(outputs: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    """Without what the clock decides: progress bars, dates, and the pieces in which printed text arrives."""
    kept: list[nbformat.NotebookNode] = []
    for output in outputs:
        data = output.get("data", {})
        if "image/svg+xml" in data:
            data["image/svg+xml"] = re.sub(r"<dc:date>.*</dc:date>", "", data["image/svg+xml"])
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        elif not _is_spent_progress_bar(output):
            kept.append(output)
    return kept


def _is_spent_progress_bar(output: nbformat.NotebookNode) -> bool:
    return output.output_type == "display_data" and not any(output.data.values())


def main(command_line: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("lessons", nargs="*", type=Path, default=LESSONS + CALCULI, metavar="NOTEBOOK")
    parser.add_argument("--solved", type=Path, metavar="FOLDER")
    arguments = parser.parse_args(command_line)
    if arguments.solved and arguments.solved.resolve() in {lesson.resolve().parent for lesson in arguments.lessons}:
        parser.error("the solved copies would replace the lessons: choose another folder")

    with tempfile.TemporaryDirectory() as prefix:
        install_kernel(prefix)
        os.environ["JUPYTER_PATH"] = os.path.join(prefix, "share", "jupyter")
        for lesson in arguments.lessons:
            notebook = solved(lesson) if arguments.solved else nbformat.read(lesson, as_version=4)
            execute(notebook)
            target = arguments.solved / lesson.name if arguments.solved else lesson
            target.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, target)
            print(f"{target.name}: {target.stat().st_size // 1000} kB")
    for file in FILES if arguments.solved else []:
        shutil.copyfile(file, arguments.solved / file.name)


if __name__ == "__main__":
    main()
