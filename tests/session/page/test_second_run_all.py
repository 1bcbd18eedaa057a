"""A second Run All shows what the first did. `ALL_LESSONS=1` tries every lesson, and not only those with statements."""

import json
import os
import re
from pathlib import Path

import pytest

from pq_kernel import Session


def code_of(lesson):
    notebook = json.loads(lesson.read_text("utf-8"))
    cells = ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code"]
    return [] if notebook["metadata"]["kernelspec"]["name"] == "python3" else cells


LESSONS = [
    lesson
    for lesson in sorted((Path(__file__).parents[3] / "notebooks").glob("*.ipynb"))
    if any(os.environ.get("ALL_LESSONS") or re.search("^let ", text, re.MULTILINE) for text in code_of(lesson))
]


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.stem)
def test_a_lesson_shows_the_same_each_time_with_and_without_a_page(lesson, tmp_path):
    cells, runs = code_of(lesson), []
    for page in (None, range(len(cells))):
        session = Session(tmp_path, seed=1)
        for _ in range(2):
            outputs = [session.execute(text, at, page=page, number=at) for at, text in enumerate(cells)]
            runs.append([[output.text for output in each] for each in outputs])
        assert page is None or session.stale_cells(page) == []
    assert runs[1:] == runs[:1] * 3
