"""The steps that are added to nbgrader's. Each leaves a notebook in another language as nbgrader would."""

from __future__ import annotations

import os
import re
import shutil
from copy import deepcopy
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader import preprocessors as steps
from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.converters.base import NbGraderException
from nbgrader.utils import has_failed, is_grade, is_solution

from pq_kernel.errors import PQError
from pq_kernel.marking.assignment_cells import Assignment, UnmarkableTest, shares_of, with_holes
from pq_kernel.typecheck.library_path import library_modules

_LANGUAGE = "proto-quipper"
_NUMBER = re.compile(r"(-?[\d.]+(?:e[-+]?\d+)?)(?: : (?:Nat|Real))?")
_MAGIC = re.compile(r"^[ \t]*(?:\w+[ \t]*=[ \t]*)?%%?pq\b", re.MULTILINE)
Resources = dict[str, Any]


def configure(config: Any) -> None:
    """Call it last, since it adds to the stubs and the steps that are configured already."""

    def configured(owner: Any, name: str) -> Any:
        section = config[owner.__name__]
        return section[name] if isinstance(section.get(name), list | dict) else owner.class_traits()[name].default()

    config.ClearSolutions.code_stub = {_LANGUAGE: "-- YOUR CODE HERE", **configured(steps.ClearSolutions, "code_stub")}
    generating = list(configured(GenerateAssignment, "preprocessors"))
    generating.insert(generating.index(steps.ClearSolutions), PrepareCells)
    config.GenerateAssignment.preprocessors = generating
    sanitizing = list(configured(Autograde, "sanitize_preprocessors"))
    config.Autograde.sanitize_preprocessors = [RestoreCells, *sanitizing]
    grading = configured(Autograde, "autograde_preprocessors")
    config.Autograde.autograde_preprocessors = [RunTests if step is steps.Execute else step for step in grading]


def _is_ours(notebook: NotebookNode) -> bool:
    return bool(notebook.metadata.get("kernelspec", {}).get("language") == _LANGUAGE)


def _is_test(cell: NotebookNode) -> bool:
    return bool(cell.cell_type == "code" and is_grade(cell) and not is_solution(cell))


def _id_of(cell: NotebookNode) -> object:
    return cell.metadata.get("nbgrader", {}).get("grade_id")


def _check_magic(step: Any, notebook: NotebookNode, resources: Resources) -> None:
    """A submission's Python can replace `%%pq` itself, so no heading would protect a test that is run through it."""
    name = resources["nbgrader"]["notebook"]
    cells = [cell for cell in notebook.cells if cell.cell_type == "code" and _MAGIC.search(cell.source)]
    if tests := [cell for cell in cells if _is_test(cell)]:
        raise NbGraderException(
            f"{name}: the test {_id_of(tests[0])} uses `%pq` or `%%pq`, and cannot be marked fairly on the Python "
            "kernel. Move it and its answer to a notebook on the Proto-Quipper kernel."
        )
    if cells and any(map(_is_test, notebook.cells)):
        step.log.warning(
            f"{name} uses `%pq` or `%%pq` on the Python kernel, so it is marked as any Python notebook is: "
            "an answer can redefine the Proto-Quipper names that a test uses."
        )


def _folder(step: Any, kind: str, resources: Resources) -> Path:
    """The assignment's folder of a kind, such as `release`. A step belongs to an exporter, and that to a converter."""
    course = step.parent.parent.coursedir
    return Path(course.format_path(getattr(course, f"{kind}_directory"), ".", resources["nbgrader"]["assignment"]))


class PrepareCells(steps.NbGraderPreprocessor):  # type: ignore[misc]
    """Gives each solution its hole, and each test its hidden heading."""

    def preprocess(self, notebook: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        if not _is_ours(notebook):
            _check_magic(self, notebook, resources)
            return notebook, resources
        assignment = Assignment()
        for number, cell in enumerate(notebook.cells, 1):
            if cell.cell_type != "code":
                continue
            text, name = cell.source, f"cell {_id_of(cell) or number}"
            try:
                if _is_test(cell):
                    cell.source = assignment.sealed(text, name)
                elif is_solution(cell):
                    cell.source = with_holes(text, name)
                assignment.add(text, name, is_solution(cell))
            except (PQError, UnmarkableTest) as error:
                raise NbGraderException(f"{resources['nbgrader']['notebook']}: {error}") from None
        return notebook, resources


class RestoreCells(steps.NbGraderPreprocessor):  # type: ignore[misc]
    """Puts the released cells back, whole and in order, round the student's answers and other cells.

    nbgrader restores only the text of cells that are still there. A test with the tag `skip-execution` would pass.
    """

    def preprocess(self, notebook: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        name = f"{resources['nbgrader']['notebook']}.ipynb"
        paths = [_folder(self, kind, resources) / name for kind in ("release", "source")]
        found = next((nbformat.read(path, as_version=4) for path in paths if path.exists()), None)
        if found is None:
            return notebook, resources
        if not _is_ours(found):
            teachers = nbformat.read(paths[1], as_version=4) if paths[1].exists() else found  # with its hidden tests
            _check_magic(self, teachers, resources)
            return notebook, resources
        if not paths[0].exists():
            raise NbGraderException(f"{paths[0]} is missing: run `nbgrader generate_assignment --force` again")
        notebook.cells = _restored(notebook.cells, [cell for cell in found.cells if _id_of(cell)])
        notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
        for number, cell in enumerate(notebook.cells):
            cell.id = f"cell-{number}"  # a copy may have the id of a cell that has been put back
        return notebook, resources


def _restored(submitted: list[NotebookNode], released: list[NotebookNode]) -> list[NotebookNode]:
    cells = list(submitted)
    claimed = {id(cell): _id_of(cell) for cell in cells}
    answers = {_id_of(cell) for cell in released if is_solution(cell)}
    fixed = {_id_of(cell) for cell in released} - answers
    for cell in cells:
        cell.metadata = NotebookNode()
    put: set[int] = set()
    start = 0
    for position, original in enumerate(released):
        later = answers.intersection(map(_id_of, released[position + 1 :]))
        end = next((i for i in range(start, len(cells)) if claimed.get(id(cells[i])) in later), len(cells))
        copies = [i for i, each in enumerate(cells) if claimed.get(id(each)) == _id_of(original)]
        copies = copies if is_solution(original) else [i for i in copies if start <= i < end]
        cell = deepcopy(original)
        if copies:
            place = copies[-1]
            if is_solution(original):
                cell.source = cells[place].source
                if cell.cell_type == cells[place].cell_type == "markdown" and "attachments" in cells[place]:
                    cell.attachments = cells[place].attachments
            cells[place] = cell
        else:
            place = end if _is_test(original) else start  # an answer may be in a cell that the student made
            cells.insert(place, cell)
        put.add(id(cell))
        start = max(start, place + 1)
    return [cell for cell in cells if id(cell) in put or claimed[id(cell)] not in fixed]


class RunTests(steps.Execute):  # type: ignore[misc]
    """Runs a submission, and leaves each test with outputs that nbgrader reads as its mark."""

    def preprocess_cell(self, cell: NotebookNode, resources: Resources, index: int) -> tuple[NotebookNode, Resources]:
        if not (_is_ours(self.nb) and _is_test(cell)):
            return super().preprocess_cell(cell, resources, index)  # type: ignore[no-any-return]
        self._restore_modules(resources)
        test, points = cell.source, float(cell.metadata.nbgrader["points"])
        outputs, passed, shares = [], 0, shares_of(test)
        for share in shares or [test]:
            cell.source = share
            super().preprocess_cell(cell, resources, index)
            passed += not has_failed(cell)
            outputs += [output for output in map(_shown, cell.outputs) if output not in outputs]
        mark = points * passed / len(shares) if shares else _number_given(cell, points)
        if mark is not None:
            outputs.append(new_output("execute_result", {"text/plain": f"{mark:.10g}"}, execution_count=None))
        cell.source = test
        if passed:
            cell.outputs = outputs
        return cell, resources

    def _restore_modules(self, resources: Resources) -> None:
        """An import looks beside the notebook first, where a submission can put a file, or write one as it runs."""
        here, source = Path(resources["metadata"]["path"]), _folder(self, "source", resources)
        for name in [module + ending for module in library_modules() for ending in ("", ".pq")]:
            if (here / name).is_file():
                (here / name).unlink()
        own = self.parent.parent.exclude_overwriting.get(resources["nbgrader"]["assignment"], [])
        for path in [path for ending in ("pq", "dpq", "qasm") for path in source.rglob(f"*.{ending}")]:
            relative = os.path.relpath(path, source)
            if relative not in own and (here / relative).parent.is_dir():
                for stale in (here / relative, (here / relative).with_suffix(""), (here / relative).with_suffix(".pq")):
                    if stale.is_file() and (
                        stale == here / relative or not (source / stale.relative_to(here)).exists()
                    ):
                        stale.unlink()
                shutil.copyfile(path, here / relative)


def _shown(output: NotebookNode) -> NotebookNode:
    """As something to read. nbgrader takes an error for no marks at all, and a result for the mark."""
    if output.output_type == "error":
        return new_output("display_data", {"text/plain": output.evalue or output.ename})  # type: ignore[no-any-return]
    if output.output_type == "execute_result":
        return new_output("display_data", output.data, metadata=output.metadata)  # type: ignore[no-any-return]
    return output


def _number_given(cell: NotebookNode, points: float) -> float | None:
    """By nbgrader's own convention, a test that ends with a number gives that mark."""
    results = [output.data.get("text/plain", "") for output in cell.outputs if output.output_type == "execute_result"]
    number = _NUMBER.fullmatch(results[-1]) if results else None
    return min(max(float(number[1]), 0.0), points) if number else None
