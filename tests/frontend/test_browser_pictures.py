"""Pictures in JupyterLab, in Chromium. Run it with `pytest -m browser`. `PQ_SCREENSHOTS` names a folder to fill."""

import io
import os
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import numpy as np
import pytest
from matplotlib.image import imread
from support.browser import running_lab
from support.live_pictures import Picture, expect, set_theme

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=window.injected=1><script>window.injected=1</script>"
BOXES = f"""bell = box (Qubit * Qubit) (\\(a, b) -> CNOT (H a) b)
both = box (Qubit * Qubit * Qubit) (\\(a, b, c) ->
  let (a, b) = bell (a, b)
      c = X c -- {MARKUP[:37]}
      (b, c) = bell (b, c)
  in (a, b, c))"""
TELEPORT = """teleport : Qubit -> Qubit
teleport q =
  let (a, b) = CNOT (H (Init0 ())) (Init0 ())
      (q, a) = CNOT q a
      (m, n) = (Meas (H q), Meas a)
      z = dynlift m
      x = dynlift n
      b = if x then X b else b
  in if z then Z b else b
teleport (Init1 ())"""
LONG = "spin : Nat -> Qubit -> Qubit\nspin 0 q = q\nspin (S n) q = spin n (T (H q))\nbox Qubit (spin 150)"
KINDS = [
    ":run shots=100 seed=1 CNOT (H (Init0 ())) (Init0 ())",
    ":state CNOT (Ry 1 (Init0 ())) (S (H (Init0 ())))",
    ":unitary bell",
    ":unitary box (Vec Qubit 5) (map (\\q -> H (T (H q))))",
    ":plot t=0..pi :probs Ry t (Init0 ())",
    ":derive \\q -> H q",
    "let (u, v) = bell (Init0 (), Init0 ())",
    "let v = Rz 0.3 v",
    ":core bell",
]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("pictures")) as lab:
        lab.page.set_viewport_size({"width": 1200, "height": 1100})
        lab.command("application:toggle-left-area")
        lab.page.add_style_tag(content=".Toastify { display: none }")
        yield lab


@pytest.fixture(scope="module")
def notebook(lab):
    """One kernel serves every test. Each runs the cell that it explores, which gives it a fresh picture."""
    lab.write("pictures.ipynb", [BOXES, TELEPORT, LONG, ""])
    return lab.open("pictures.ipynb")


def screenshot(locator, name):
    picture = locator.screenshot()
    if folder := os.environ.get("PQ_SCREENSHOTS"):
        Path(folder, f"{name}.png").write_bytes(picture)
    return imread(io.BytesIO(picture))[..., :3].mean(axis=2)


def test_a_click_opens_and_closes_one_box_and_hovering_shows_source_as_text(lab, notebook):
    picture = Picture(notebook, 0)
    picture.says("bell a b, X c, bell b c")
    picture.image.hover()
    picture.button("Open bell b c").click()
    picture.says("bell a b, X c, H b, CNOT c controlled by b")
    picture.button("Show the state after X c").hover()
    expect(picture.tip).to_contain_text(re.compile(r"From cell \d+, line 4"))
    expect(picture.tip.locator("code")).to_have_text(f"c = X c -- {MARKUP[:37]}")
    expect(picture.tip.locator("mark")).to_contain_text("X")
    assert picture.tip.locator("img").count() == 0 and not lab.page.evaluate("window.injected")
    picture.button("Close bell").click(position={"x": 12, "y": 8})
    picture.says("bell a b, X c, bell b c")


def test_the_slider_steps_and_branches_fold_and_show_their_states(lab, notebook):
    picture = Picture(notebook, 1)
    picture.button("Step through").click()
    picture.has_state("no qubits")
    picture.slider.fill("5")
    picture.has_state("(|100⟩ + |111⟩)/√2")
    expect(picture.button("Show the state after CNOT b controlled by a")).to_have_class(re.compile("pq-mod-now"))
    picture.button("Show the state at the end of x = 1").first.click(position={"x": 5, "y": 5})
    picture.has_state("z = 0, x = 1, probability 1/4: |b⟩ = |1⟩")
    picture.button("Step back").click()
    picture.has_state("z = 0, x = 1, probability 1/4: |b⟩ = |0⟩")
    picture.button("Fold z = 1").click()
    picture.says("folded: 2 branches; probability 1/2")
    picture.button("Unfold z = 1").first.click()
    picture.says("4 branches drawn")


def test_a_large_circuit_pans_zooms_and_turns_its_pages(lab, notebook):
    picture, mouse = Picture(notebook, 2), lab.page.mouse
    natural, frame = picture.width, picture.viewport.bounding_box()
    x, y = frame["x"] + 400, frame["y"] + 250
    for _ in range(2):
        picture.button("Zoom in").click()
    mouse.move(x, y)
    aimed_at = (picture.scrolled[0] + 400) / picture.width
    lab.page.keyboard.down("Control")
    for _ in range(4):
        mouse.wheel(0, -50)
    lab.page.keyboard.up("Control")
    lab.page.wait_for_function(
        "([node, least]) => node.width > least", arg=[picture.image.element_handle(), 4.2 * natural]
    )
    left, top = picture.scrolled
    assert (left + 400) / picture.width == pytest.approx(aimed_at, abs=0.002)
    mouse.down()
    mouse.move(x - 90, y - 40, steps=3)
    mouse.up()
    assert picture.scrolled == pytest.approx([left + 90, top + 40], abs=1)
    expect(picture.slider).to_be_hidden()  # a drag is no click
    picture.button("Fit").click()
    assert picture.width == pytest.approx(natural, abs=1)
    picture.button("Later gates").click()
    picture.says("Steps 201 to 300 of 300")
    picture.button("Earlier gates").click()
    picture.says("Steps 1 to 200 of 300")


def tab_into(notebook, index, picture):
    notebook.select(index)
    for _ in range(12):
        notebook.press("Tab")
        if picture.viewport.evaluate("node => node == document.activeElement"):
            return
    raise AssertionError("Tab does not reach the picture")


def test_the_keyboard_does_all_of_it(lab, notebook):
    picture = Picture(notebook, 0)
    tab_into(notebook, 0, picture)
    notebook.press("ArrowRight")
    expect(picture.button("Open bell a b")).to_be_focused()
    expect(picture.tip).to_contain_text("CNOT (H a) b")
    notebook.press("Enter")
    expect(picture.button("Close bell")).to_be_focused()
    notebook.press("ArrowRight", "Enter")
    picture.has_state("(|000⟩ + |100⟩)/√2")
    notebook.press("]")
    picture.has_state("(|000⟩ + |110⟩)/√2")
    notebook.press("s")
    expect(picture.slider).to_be_hidden()
    notebook.press("Home", " ")
    picture.says("bell a b, X c, bell b c")
    natural = picture.width
    notebook.press(*"+" * 9)
    left, _ = picture.scrolled
    notebook.press("Shift+ArrowRight")
    assert picture.width > 7 * natural and picture.scrolled[0] == pytest.approx(left + 60, abs=1)
    notebook.press("0", "d", "d", "m")  # which would restart the kernel, delete the cell, or make it Markdown
    assert picture.width == pytest.approx(natural, abs=1) and notebook.cells.count() == 4

    tree = Picture(notebook, 1)
    tab_into(notebook, 1, tree)
    notebook.press("End")
    expect(tree.button("Show the state at the end of x = 1").last).to_be_focused()
    notebook.press("Enter")
    tree.has_state("z = 1, x = 1, probability 1/4")
    notebook.press("ArrowLeft", "ArrowLeft", "ArrowLeft", "Enter")
    tree.says("folded")
    notebook.press("Escape")
    expect(notebook.cells.nth(1)).to_be_focused()


def test_every_kind_of_picture_follows_the_theme_and_has_alternative_text(lab, notebook):
    lab.page.set_viewport_size({"width": 1200, "height": 5200})
    notebook.edit(3, "\n".join(KINDS[:-3]) + "\n" + "\n:context\n".join(KINDS[-3:]))
    notebook.run(3)
    notebook.run(0)
    tree = Picture(notebook, 1)
    tree.image.hover()
    tree.button("Show the state after CNOT b controlled by a").click()
    tree.has_state("|111⟩")
    tree.button("Fold z = 1").click()
    tree.says("folded")
    boxes = Picture(notebook, 0, run=False)
    boxes.image.hover()
    boxes.button("Open bell a b").click()
    boxes.button("Show the state after CNOT b controlled by a").click()
    boxes.has_state("|110⟩")
    cell = notebook.cells.nth(3)
    images = [*cell.locator(".pq-Sheet img").all(), tree.image, tree.node.locator(".pq-State img")]
    assert len(images) >= 9 and all([len(image.get_attribute("alt")) > 20 for image in images])
    for theme in ("Dark", "Light"):
        set_theme(lab, theme)
        boxes.button("Show the state after H a").hover()
        expect(boxes.tip).to_contain_text("CNOT (H a) b")
        screenshot(notebook.cells.first, f"live-{theme}")
        page = screenshot(lab.page, theme)
        for part in (*images, cell.locator(".jp-RenderedHTML pre").last):
            box = part.bounding_box()
            x, y, width, height = [round(box[name]) for name in ("x", "y", "width", "height")]
            light = page[y : y + height, x : x + width] if theme == "Light" else 1 - page[y : y + height, x : x + width]
            assert np.median(light) > 0.8 and light.min() < 0.4  # the theme's paper, with ink on it
    lab.page.set_viewport_size({"width": 1200, "height": 1100})


def test_what_is_saved_is_the_plain_picture_which_needs_no_kernel(lab, notebook):
    picture = Picture(notebook, 0)
    plain = unquote(picture.image.get_attribute("src").partition(",")[2])
    set_theme(lab, "Dark")
    picture.image.hover()
    picture.button("Open bell a b").click()
    picture.says("H a")
    lab.command("docmanager:save")
    set_theme(lab, "Light")
    saved = nbformat.read(lab.folder / "pictures.ipynb", 4)
    assert saved.cells[0].outputs[-1].data["image/svg+xml"] == plain
    assert saved.cells[0].outputs[-1].data.keys() == {"image/svg+xml", "text/plain"}

    lab.close_everything()
    lab.command("docmanager:open", path="pictures.ipynb", kernelPreference={"shouldStart": False, "shouldReuse": False})
    notebook = type(notebook)(lab.page, lab.page.locator(".jp-NotebookPanel"))
    picture = Picture(notebook, 0, run=False)
    picture.says("bell a b, X c, bell b c")
    natural = picture.width
    picture.button("Zoom in").click()
    assert picture.width == pytest.approx(1.25 * natural, abs=1)
    expect(picture.node.get_by_role("status")).to_contain_text("Run the cell again")

    lab.close_everything()
    hostile = plain.replace("<defs>", '<script>top.injected=1</script><image href="x" onerror="top.injected=1"/><defs>')
    data, metadata = {"image/svg+xml": hostile, "text/plain": MARKUP}, {"image/svg+xml": {"alt": MARKUP}}
    saved.cells = saved.cells[:1]
    saved.cells[0].outputs = [nbformat.v4.new_output("display_data", data, metadata=metadata)]
    nbformat.write(saved, lab.folder / "untrusted.ipynb")
    lab.command("docmanager:open", path="untrusted.ipynb", kernelPreference={"shouldStart": False})
    output = lab.page.locator(".jp-OutputArea-output")
    expect(output).to_have_text(MARKUP)
    assert output.locator("img, svg, script").count() == 0
    lab.page.evaluate("jupyterapp.shell.currentWidget.model.cells.get(0).trusted = true")
    expect(output.locator("img")).to_have_attribute("alt", MARKUP)
    assert output.locator("img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    assert output.locator("svg, script").count() == 0 and not lab.page.evaluate("window.injected")


def test_magic_cells_in_notebook_7(lab):
    again = "again : Qubit -> Qubit\nagain q = if measure (H (Init0 ())) then again (X q) else q\nbox Qubit again"
    lab.close_everything()
    lab.write("magic.ipynb", ["%load_ext pq_kernel", f"%%pq\n{again}"], kernel="python3")
    lab.page.goto(f"{lab.url}/notebooks/magic.ipynb")
    notebook = lab.current_notebook()
    notebook.run(0)
    picture = Picture(notebook, 1)
    picture.says("4 branches drawn")
    tab_into(notebook, 1, picture)
    notebook.press("End")
    expect(picture.node.locator("[data-kind=cut]")).to_be_focused()
    notebook.press("Enter")
    picture.says("5 branches drawn")
    notebook.press("s")
    picture.has_state("|q⟩ = |0⟩")
