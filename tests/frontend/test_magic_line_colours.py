"""`%pq` lines in JupyterLab, in Chromium."""

import re

import pytest

pytestmark = pytest.mark.browser

LINE = "let q' : ⊤ * Qubit = box Init0 -- for a note"


def colours(cell):
    words = ("let", "⊤", "Qubit", "box", "Init0", "-- for a note")
    spans = [cell.locator("span", has_text=re.compile(f"^{word}$")).last for word in words]
    return [span.evaluate("span => getComputedStyle(span).color") for span in spans]


def test_a_line_has_the_colours_of_a_cell_unless_it_is_in_a_string(lab):
    lab.write("lines.ipynb", [f"%%pq\n{LINE}", f"for _ in []:\n    %pq {LINE}", "pass"], kernel="python3")
    notebook = lab.open("lines.ipynb")
    cell, line, typed = (notebook.cells.nth(index) for index in range(3))
    notebook.expect(cell.locator(".cm-content")).to_have_attribute("data-language", "proto-quipper")
    line.locator(".pq-MagicLine").first.wait_for()
    expected = colours(cell)
    assert colours(line) == expected and expected[1] == expected[2] and len(set(expected)) == 5

    notebook.edit(2, "%pq H")
    typed.locator(".pq-MagicLine").first.wait_for()
    notebook.edit(2, "'''\n%pq H\n'''")
    notebook.expect(typed.locator(".cm-line")).to_have_count(3)
    notebook.expect(typed.locator(".pq-MagicLine")).to_have_count(0)
