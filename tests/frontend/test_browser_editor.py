"""Underlines, hovering and the side panel, in real JupyterLab in Chromium. Run it with `pytest -m browser`."""

import os
import re

import pytest

pytestmark = pytest.mark.browser

ABOVE = ["flip : Qubit -> Qubit\nflip q = X q", "let q = Init0 ()", "let q = flip q"]
MISTAKES = "-- 𝟙 <b>\nf a = (H a, a)\ng = flipp (Init0 ())\nh : Qubit -> Bit\nh a = ?what"
CHOICE = "pick b r = if b then H r else flip r"


def marked(notebook, index, kind, *expected):
    """Highlighting may cut a mark into pieces, so their text is compared as a whole."""
    pieces = notebook.cells.nth(index).locator(f".pq-{kind}")
    notebook.expect(pieces).to_have_text(list(expected))


def point_at(notebook, index, text):
    """The middle of the last place where the text stands in a cell."""
    return (
        notebook.cells.nth(index)
        .locator(".cm-content")
        .evaluate(
            """(content, text) => {
            const walker = document.createTreeWalker(content, NodeFilter.SHOW_TEXT), range = new Range();
            for (let node; (node = walker.nextNode()); ) {
                const at = node.data.lastIndexOf(text);
                if (at >= 0) { range.setStart(node, at); range.setEnd(node, at + text.length); }
            }
            const { x, y, width, height } = range.getBoundingClientRect();
            return [x + width / 2, y + height / 2];
        }""",
            text,
        )
    )


def hover(notebook, index, text):
    notebook.page.mouse.move(0, 0)
    notebook.expect(notebook.page.locator(".pq-Hover")).to_have_count(0)
    notebook.page.mouse.move(*point_at(notebook, index, text), steps=2)
    return notebook.page.locator(".pq-Hover")


def screenshot(lab, name):
    if folder := os.environ.get("PQ_SCREENSHOTS"):
        for theme in ("Dark", "Light"):
            lab.command("apputils:change-theme", theme=f"JupyterLab {theme}")
            lab.page.locator(f"body[data-jp-theme-name='JupyterLab {theme}']").wait_for(state="attached")
            lab.page.locator("#jupyterlab-splash").wait_for(state="detached")
            lab.page.screenshot(path=f"{folder}/{name}-{theme.lower()}.png")


def test_mistakes_are_underlined_and_types_shown_before_a_cell_runs(lab):
    lab.write("typing.ipynb", [*ABOVE, "", ""])
    notebook = lab.open("typing.ipynb")
    notebook.edit(4, "flip (Init0 ())")
    marked(notebook, 4, "Mistake", "flip")
    notebook.run(0)
    marked(notebook, 4, "Mistake")

    notebook.edit(3, MISTAKES)
    marked(notebook, 3, "Mistake", "a", "flipp")
    marked(notebook, 3, "SecondPlace", "a")
    marked(notebook, 3, "Hole", "?what")
    notebook.expect(hover(notebook, 3, "flipp")).to_contain_text("Did you mean flip?")
    notebook.expect(hover(notebook, 3, "?what")).to_contain_text("Bit")
    notebook.expect(notebook.cells.nth(3).locator(".jp-InputPrompt")).to_have_text("[ ]:")

    notebook.edit(3, CHOICE)
    marked(notebook, 3, "Mistake")
    notebook.press("ArrowLeft")
    marked(notebook, 3, "Binding", "r")
    marked(notebook, 3, "Use", "r", "r")
    notebook.expect(hover(notebook, 3, "flip")).to_contain_text("flip : Qubit -> Qubit")
    notebook.expect(hover(notebook, 3, "flip")).to_contain_text("Still to be used: r : Qubit")
    notebook.expect(hover(notebook, 3, "b")).to_contain_text("b : Bool")


def test_a_magic_cell_is_checked_and_a_python_cell_is_not(lab):
    lab.write("magic.ipynb", ["%load_ext pq_kernel", "%%pq\nlet q = Init0 ()", "", ""], kernel="python3")
    notebook = lab.open("magic.ipynb")
    notebook.run(0)
    notebook.run(1)
    notebook.edit(3, "H nothing")
    notebook.edit(2, "%%pq\nCNOT q nothing")
    marked(notebook, 2, "Mistake", "nothing")
    marked(notebook, 3, "Mistake")


def test_the_side_panel_follows_the_selected_cell(lab):
    lab.write("panel.ipynb", [*ABOVE, "let u = measure q", "(q, 1)"])
    notebook = lab.open("panel.ipynb")
    for index in range(4):
        notebook.run(index)
    lab.command("pq-kernel:show-context")
    panel = lab.page.locator(".pq-Context")
    notebook.expect(panel.locator("li")).to_have_text(["flip : Qubit -> Qubit", "u : Bool"])
    notebook.select(1)
    notebook.expect(panel.locator("li")).to_have_text(["q : Qubit", "flip : Qubit -> Qubit"])
    notebook.expect(panel.locator("img")).not_to_have_attribute("alt", re.compile(r"\bX\b"))
    notebook.press("ArrowDown")
    notebook.expect(panel.locator("img")).to_have_attribute("alt", re.compile(r"\bX\b"))
    notebook.edit(4)
    marked(notebook, 4, "Mistake", "q")
    screenshot(lab, "panel")

    notebook.edit(1, "let q = Meas (Init0 ())")
    notebook.run(1)
    notebook.select(3)
    notebook.expect(panel.locator(".pq-Context-note")).to_contain_text("expected `Qubit`")
