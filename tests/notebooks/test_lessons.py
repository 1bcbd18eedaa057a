"""Every lesson and every solution, through a real kernel."""

import json
import re
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from support.kernel import KERNEL_NAME, TIMEOUT, KernelDriver, registered_kernel, running_kernel
from support.stored_outputs import difference

from pq_kernel.core import Constructor, DataType
from pq_kernel.typecheck import prelude

course = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "tools" / "course.py")))
PRELUDE_VALUES = {
    name for name, target in prelude.public().names.items() if not isinstance(target, Constructor | DataType)
} - {"Z", "S"}
each_lesson = pytest.mark.parametrize("lesson", course.LESSONS + course.CALCULI, ids=lambda lesson: lesson.stem)


def read(lesson):
    return nbformat.read(lesson, as_version=4)


def code_cells(lesson):
    return [cell for cell in read(lesson).cells if cell.cell_type == "code"]


@pytest.fixture(scope="module")
def shared_kernel(tmp_path_factory):
    """One kernel serves many lessons, since most of a fresh one's time would go on importing Cirq."""
    folder = tmp_path_factory.mktemp("jupyter")
    for file in course.FILES:
        shutil.copy(file, folder)
    with registered_kernel(folder), running_kernel(cwd=folder) as kernel:
        yield kernel


@pytest.fixture
def kernel(lesson, shared_kernel, tmp_path):
    if read(lesson).metadata.kernelspec.name == KERNEL_NAME:
        succeed(shared_kernel, f":reset all\n{course.SEEDING[KERNEL_NAME]}")
        yield shared_kernel
        return
    manager, client = start_new_kernel(kernel_name="python3", startup_timeout=TIMEOUT, cwd=tmp_path)
    python = KernelDriver(manager, client)
    python.run(course.SEEDING["python3"], silent=True)
    yield python
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def succeed(kernel, source, cell_id=None):
    execution = kernel.run(source, cell_id)
    assert execution.status == "ok", f"{source}\n\n{execution.reply.get('evalue')}"
    return execution


def pictures(execution):
    return [bundle["text/plain"] for bundle in execution.bundles if "image/svg+xml" in bundle]


def outputs(execution, earlier_cells):
    """As a fresh kernel would give them, whose messages count cells from 1."""
    made = [
        nbformat.v4.output_from_msg(message)
        for message in execution.messages
        if message["msg_type"] in ("stream", "display_data", "execute_result")
        and not message["content"].get("transient")
    ]
    text = re.sub(r"(?<=cell )\d+", lambda number: str(int(number[0]) - earlier_cells), json.dumps(made))
    return course.as_stored(nbformat.from_dict(json.loads(text)))


def check_stored_outputs(lesson, cells, executions):
    name = lesson.relative_to(course.COURSE.parent).as_posix()
    earlier_cells = executions[0].reply["execution_count"] - 1
    for number, (cell, execution) in enumerate(zip(cells, executions, strict=True), 1):
        if found := difference(cell.source, cell.outputs, outputs(execution, earlier_cells)):
            pytest.fail(
                f"{name}, code cell [{number}]: the stored output is out of date. "
                f"Run `python tools/course.py {name}`.\n\n{cell.source}\n\nWhat differs:\n{found}",
                pytrace=False,
            )


def check_exercise(kernel, cell, solutions):
    answers = {hole: solution.answer for hole, solution in solutions.items()}
    mistakes = [(hole, mistake) for hole in course.HOLE.findall(cell.source) for mistake in solutions[hole].mistakes]
    assert mistakes, f"no wrong answer is tried on\n{cell.source}"
    for hole, mistake in mistakes:
        reply = kernel.run(course.filled(cell.source, answers | {hole: mistake.code}), cell.id).reply
        assert reply["status"] == "error", f"?{hole} accepts\n{mistake.code}"
        expected = "assertion failed" if mistake.is_well_typed else "is used twice|is never used|but this has type"
        assert re.search(expected, reply["evalue"].splitlines()[0]), f"?{hole}: {reply['evalue']}"
    check_redefinitions_change_nothing(kernel, cell, course.filled(cell.source, answers))
    others = [{hole: other} for hole in course.HOLE.findall(cell.source) for other in solutions[hole].others]
    for other in [*others, {}]:
        assert "Solved." in succeed(kernel, course.filled(cell.source, answers | other), cell.id).text


def check_redefinitions_change_nothing(kernel, cell, solved):
    """With a new meaning for all that the claims take from the lesson and the prelude, they still hold."""
    if marking := re.search(r"^:mark (.*?)(?: given (.*))?$((?s:.*))", solved, re.MULTILINE):
        answers, given, claims = (set(re.findall(r"\w+", text or "")) for text in marking.groups())
        answered = set(re.findall(r"^\w+", solved[: marking.start()], re.MULTILINE))
        spoilt = [f"{name} = ()" for name in sorted((given | claims & PRELUDE_VALUES) - answers - answered)]
        # The last claim fails the cell, so that the new meanings do not stay.
        source = course.before_claims(solved, spoilt) + '\n:assert False because "all the others held"'
        assert "all the others held" in kernel.run(source, cell.id).reply["evalue"].splitlines()[-1], source


@each_lesson
def test_a_lesson_runs_as_stored_and_then_again_with_wrong_and_right_answers(lesson, kernel):
    cells, solutions = code_cells(lesson), course.solutions_to(lesson)
    first_run = [succeed(kernel, cell.source, cell.id) for cell in cells]

    for cell, before in zip(cells, first_run, strict=True):
        if course.is_exercise(cell):
            assert "Put your answer in place of the hole" in before.text, cell.source
            check_exercise(kernel, cell, solutions)
        else:
            assert pictures(succeed(kernel, cell.source, cell.id)) == pictures(before), cell.source
    check_stored_outputs(lesson, cells, first_run)


@pytest.mark.parametrize("lesson", course.LESSONS[:1])
def test_a_stale_output_is_reported_with_its_place_and_its_cure(lesson, kernel):
    cells = code_cells(lesson)[:2]
    executions = [succeed(kernel, cell.source, cell.id) for cell in cells]
    cells[0].outputs = outputs(executions[0], 0)
    cells[1].outputs = []
    place, cure = r"notebooks/01-qubits.ipynb, code cell \[2\]", "python tools/course.py notebooks/01-qubits.ipynb"
    with pytest.raises(pytest.fail.Exception, match=f"{place}.*{cure}"):
        check_stored_outputs(lesson, cells, executions)


@each_lesson
def test_a_lesson_has_exercises_and_each_hole_has_its_own_solution(lesson):
    exercises = [cell.source for cell in code_cells(lesson) if course.is_exercise(cell)]
    assert 2 <= len(exercises) <= 4
    assert all(":assert" in exercise for exercise in exercises)
    assert [hole for text in exercises for hole in course.HOLE.findall(text)] == list(course.solutions_to(lesson))


@each_lesson
def test_a_lesson_is_stored_with_its_pictures(lesson):
    cells = code_cells(lesson)
    stored = [output for cell in cells for output in cell.outputs]
    nbformat.validate(read(lesson))
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1)), "run `python tools/course.py`"
    assert any("image/svg+xml" in output.get("data", {}) for output in stored)
    assert [output for output in stored if output.output_type == "error" or output.get("name") == "stderr"] == []
    assert lesson.stat().st_size < 400_000
    assert not re.search(r"/(tmp|home|root|Users)/|site-packages|pq_kernel/", lesson.read_text("utf-8"))


@each_lesson
def test_no_cell_can_reach_a_service(lesson):
    assert [cell.source for cell in code_cells(lesson) if "google" in cell.source.lower()] == []


def test_the_lessons_link_onwards_and_the_contents_list_them_all():
    def links(text):
        return re.findall(r"\]\(([\w.-]+)\)", text)

    names = [lesson.name for lesson in course.LESSONS]
    assert links((course.COURSE / "README.md").read_text("utf-8")) == names
    for lesson, following in zip(course.LESSONS, [*names[1:], "README.md"], strict=True):
        assert links(read(lesson).cells[-1].source)[-1] == following


def test_each_calculus_has_a_notebook_that_is_listed_and_whose_links_lead_somewhere():
    assert len(course.CALCULI) == 5
    for lesson in course.CALCULI:
        text = "\n".join(cell.source for cell in read(lesson).cells)
        assert "## Where we differ" in text
        assert all((lesson.parent / link).is_file() for link in re.findall(r"\]\(([\w./-]+)\)", text))
        for page in ("notebooks/README.md", "docs/teaching/course.md", "docs/teaching/calculi.md"):
            assert f"calculi/{lesson.name})" in (course.COURSE.parent / page).read_text("utf-8"), page
