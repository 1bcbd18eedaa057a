"""Students keep their copies of the first release's lessons. These are its code cells, with the exercises solved."""

import json
from pathlib import Path

import pytest

from pq_kernel import Session

LESSONS = json.loads(Path(__file__).with_name("released_lessons.json").read_text("utf-8"))


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_released_lesson_still_runs(lesson):
    session = Session()
    session.set(seed=1, exercises="strict")
    for cell in LESSONS[lesson]:
        session.execute(cell.replace("shots=2000", "shots=20"))
