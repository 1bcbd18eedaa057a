"""Each ```output fence of the guide is what the cell above it prints. PQ_UPDATE_GOLDEN=1 writes them afresh."""

import os
import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "teaching" / "seeing-the-calculus.md"
CELL = re.compile(r"```pq\n((?:(?!```).*\n)*)```\n(?:\n```output\n((?:(?!```).*\n)*)```\n)?")


def test_the_outputs_are_true(pq):
    def run(cell):
        printed = "\n".join(output.terminal_text(110) for output in pq(cell[1]))
        return cell[0] if cell[2] is None else f"```pq\n{cell[1]}```\n\n```output\n{printed}\n```\n"

    page = PAGE.read_text("utf-8")
    fresh = CELL.sub(run, page)
    if os.environ.get("PQ_UPDATE_GOLDEN"):
        PAGE.write_text(fresh, "utf-8")
    assert fresh == PAGE.read_text("utf-8") and page.count("```output") == 8
