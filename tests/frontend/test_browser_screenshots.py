"""Sets the scene of each screenshot in the manual, and checks that it still shows that. Run it with `-m browser`."""

import re

import pytest
from support.live_pictures import Picture, set_theme
from support.screenshots import check_screenshot

pytestmark = pytest.mark.browser

TELEPORT = """bell = box (Qubit * Qubit) (\\(a, b) -> CNOT (H a) b)
teleport q =
  let (a, b) = bell (Init0 (), Init0 ())
      (q, a) = CNOT q a
      z = measure (H q)
      x = measure a
  in when z Z (when x X b)"""
SENDING = "let q = S (Ry (pi / 3) (Init0 ()))\nin teleport q"


@pytest.fixture
def opened(lab):
    def open_notebook(name, cells, width, height, theme="Light"):
        if lab.page.locator("body").get_attribute("data-jp-theme-name") != f"JupyterLab {theme}":
            set_theme(lab, theme)
        lab.page.set_viewport_size({"width": width, "height": height})
        lab.page.add_style_tag(content=".Toastify { display: none }")
        lab.page.evaluate("jupyterapp.shell.collapseLeft(), jupyterapp.shell.collapseRight()")
        lab.write(name, cells)
        return lab.open(name)

    return open_notebook


def test_stale_cells(lab, opened):
    notebook = opened("stale.ipynb", ["let q = Init0 ()", "let q = H q", "let q = H q", ":probs q"], 1100, 900)
    for index in range(4):
        notebook.run(index)
    notebook.edit(1, "let q = X q")
    notebook.run(1)
    notebook.insert("b", 1, "let q = Z q")
    notebook.edit(0, "let q = Init1 ()")
    notebook.has_marks("edited", "", "not run", "out of date", "out of date")
    notebook.panel.get_by_text("Run 4 stale cells").wait_for()
    lab.page.mouse.move(0, 0)
    panel, last = notebook.panel.bounding_box(), notebook.cells.last.bounding_box()
    check_screenshot(lab.page, "stale-cells.png", panel | {"height": last["y"] + last["height"] - panel["y"]})


def test_as_you_type(lab, opened):
    notebook = opened("bell.ipynb", ["let (a, b) = CNOT (H (Init0 ())) (Init0 ())", ""], 1000, 600)
    notebook.run(0)
    lab.command("pq-kernel:show-context")
    notebook.edit(1, "copy : Qubit -> Qubit * Qubit\ncopy q = (H q, q)")
    notebook.expect(lab.page.locator(".pq-Context img")).to_have_attribute("alt", re.compile("CNOT"))
    notebook.panel.locator(".jp-WindowedPanel-outer").evaluate("node => node.scrollTop = 0")
    notebook.cells.nth(1).locator(".pq-Mistake").hover()
    notebook.expect(lab.page.locator(".pq-Hover")).to_contain_text("used twice")
    check_screenshot(lab.page, "as-you-type.png", {"x": 0, "y": 28, "width": 1000, "height": 460})


def test_live_picture(lab, opened):
    notebook = opened("live.ipynb", [TELEPORT, SENDING], 1060, 1400, "Dark")
    notebook.run(0)
    notebook.run(1)
    picture = Picture(notebook, 1, run=False)
    notebook.cells.last.evaluate("cell => cell.scrollIntoView({block: 'center'})")
    picture.image.hover()
    picture.node.get_by_role("button", name="Open bell").click()
    picture.says("H q0")
    picture.button("Fold z = 1").click()
    picture.says("folded")
    gate = picture.button("Show the state after CNOT q0 controlled by q")
    gate.click()
    picture.has_state("|101⟩")
    lab.page.mouse.move(0, 0)
    gate.hover()
    notebook.expect(picture.tip).to_contain_text("CNOT q a")
    cell = notebook.cells.last.bounding_box()
    check_screenshot(lab.page, "live-picture.png", cell | {"y": cell["y"] - 10, "height": cell["height"] + 10})
