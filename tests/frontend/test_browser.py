"""`pq lab` and the extension in real JupyterLab and Notebook, in Chromium. Run it with `pytest -m browser`."""

import re

import pytest

pytestmark = pytest.mark.browser

H_H = ["let q = Init0 ()", "let q = H q", "let q = H q", ":probs q"]
FLIP = ["let q = Init0 ()", "let q = X q", ":probs q"]
OLD = "out of date"

PROGRAM = "f : Qubit -> Qubit\nf last = unbox (box Qubit H) ?hole\n:run f"
KINDS = {"gate": "H", "type": "Qubit", "primitive": "box", "command": ":run", "hole": "?hole"}
LINE = "let q' : ⊤ * Qubit = box Init0 -- for a note"


def test_inserting_deleting_moving_and_editing_cells(lab):
    lab.write("keys.ipynb", H_H)
    notebook = lab.open("keys.ipynb")
    notebook.run_all()
    notebook.shows(3, 0)

    notebook.insert("b", 1, "let q = Z q")
    notebook.has_marks("", "", "not run")
    notebook.run(2, "Shift+Enter")
    notebook.has_marks("", "", "", OLD, OLD)
    notebook.run(3, "Shift+Enter")
    notebook.run(4)
    notebook.shows(4, 1)
    notebook.has_marks()

    notebook.select(2)
    notebook.press("Control+Shift+ArrowUp")  # Z, H, H
    notebook.has_marks("", OLD, OLD, OLD, OLD)
    notebook.run(4)
    notebook.shows(4, 0)
    notebook.select(1)
    notebook.press("Control+Shift+ArrowDown")  # H, Z, H
    notebook.has_marks("", "", "", "", OLD)
    notebook.cells.nth(4).locator(".pq-StaleMark").click()
    notebook.shows(4, 1)

    notebook.delete(2)
    notebook.has_marks("", "", OLD, OLD)
    notebook.press("Alt+Shift+Enter")
    notebook.shows(3, 0)
    notebook.has_marks()

    notebook.edit(0, "let q = Init1 ()")
    notebook.has_marks("edited")
    notebook.panel.get_by_text("Run 1 stale cell").click()
    notebook.shows(3, 1)
    notebook.has_marks()

    notebook.insert("a", 3, "let q = X q")
    notebook.run(3, "Shift+Enter")
    notebook.run(4)
    notebook.shows(4, 0)

    notebook.edit(3, "")  # Jupyter sends nothing for a blank cell
    notebook.press("Shift+Enter")
    notebook.has_marks("", "", "", "", OLD)
    notebook.run(4)
    notebook.shows(4, 1)


def test_the_page_outlasts_a_restart_and_a_reload(lab):
    lab.write("again.ipynb", FLIP)
    notebook = lab.open("again.ipynb")
    notebook.run_all()
    notebook.shows(2, 1)
    lab.kernel("restart()")
    notebook.run(0)
    notebook.run(2)
    notebook.shows(2, 0)
    notebook.has_marks("", "not run")
    notebook.run(1)
    notebook.edit(0, "let q = H (Init0 ())")
    lab.command("docmanager:save")

    lab.page.reload()
    lab.wait_for_start()
    notebook = lab.open("again.ipynb")
    notebook.has_marks("edited", "", OLD)
    notebook.run(2)
    notebook.shows(2, 1)


def test_two_notebooks_with_the_same_ids_and_a_console_share_a_kernel(lab):
    lab.write("one.ipynb", FLIP)
    lab.write("two.ipynb", [FLIP[0], "let q = Z q", FLIP[2]])
    one = lab.open("one.ipynb")
    one.run_all()
    one.shows(2, 1)
    kernel = {"id": lab.kernel("id")}
    two = lab.open("two.ipynb", kernel=kernel)
    assert lab.kernel("id") == kernel["id"]
    two.run_all()
    two.shows(2, 0)
    two.delete(1)
    two.has_marks("", OLD)
    two.press("z")
    two.expect(two.cells).to_have_count(3)
    two.has_marks()

    lab.command("console:create", kernelPreference=kernel)
    lab.page.get_by_text("Type :help for the commands").wait_for()
    lab.page.locator(".jp-CodeConsole-promptCell .cm-content").fill("6 * 7")
    lab.page.keyboard.press("Shift+Enter")
    lab.page.get_by_text("42 : Nat").wait_for()

    lab.open("one.ipynb")
    one.run(2)
    one.shows(2, 1)


def test_cells_in_a_python_notebook(lab):
    cells = ["%load_ext pq_kernel", *[f"%%pq\n{cell}" for cell in H_H], "print(*pq.probabilities('q'))"]
    lab.write("python.ipynb", cells, kernel="python3")
    notebook = lab.open("python.ipynb")
    printed = notebook.cells.last.locator(".jp-OutputArea-output")
    notebook.run_all()
    notebook.expect(printed).to_have_text("0")

    notebook.insert("b", 2, "%%pq\nlet q = Z q")
    notebook.run(3)
    notebook.has_marks("", "", "", "", OLD, OLD)
    notebook.run(6)
    notebook.expect(printed).to_have_text("1")
    notebook.press("Alt+Shift+Enter")
    notebook.shows(5, 1)

    notebook.edit(3, "pass")
    notebook.run(3)
    notebook.run(5)
    notebook.shows(5, 0)

    notebook.edit(3, f"%%pq\n{PROGRAM}")
    assert_each_kind_looks_different(notebook.cells.nth(3))
    notebook.edit(3, "%%pq\nf x =")
    notebook.press("Enter", "x")
    assert source_of(lab, 3) == "%%pq\nf x =\n  x"
    notebook.edit(3, "import box")
    notebook.expect(notebook.cells.nth(3).locator(".cm-content")).to_have_attribute("data-language", "python")


def test_highlighting_in_both_themes_and_indentation(lab):
    lab.write("colours.ipynb", [PROGRAM, ""], markdown=[f"```pq\n{PROGRAM}\n```"])
    notebook = lab.open("colours.ipynb")
    notebook.edit(1)
    lab.page.keyboard.type("f n =\nlet a = 1\nb = case n of\nZ -> 0\n")
    assert source_of(lab, 1) == "f n =\n  let a = 1\n      b = case n of\n        Z -> 0\n        "

    for theme in ("Dark", "Light"):
        lab.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        lab.page.locator(f"body[data-jp-theme-name='JupyterLab {theme}']").wait_for(state="attached")
        in_cell = assert_each_kind_looks_different(notebook.cells.first)
        assert assert_each_kind_looks_different(notebook.panel.locator(".jp-RenderedMarkdown")) == in_cell
        background = notebook.cells.first.locator(".jp-InputArea-editor").evaluate(STYLE, "backgroundColor")
        assert min(contrast(colour, background) for colour in in_cell.values()) >= 4.5

    for name, text in (("a.pq", PROGRAM), ("b.dpq", f"object Wire\ngate Turn : Wire -> Wire\n{PROGRAM}")):
        (lab.folder / name).write_text(text)
        lab.command("docmanager:open", path=name)
        editor = lab.page.locator(".jp-FileEditor:visible", has_text=text.split("\n")[0])
        assert assert_each_kind_looks_different(editor) == in_cell
    assert (colour_of(editor, "Turn"), colour_of(editor, "Wire")) == (in_cell["gate"], in_cell["type"])


def test_a_magic_line_has_the_colours_of_a_cell_unless_it_is_in_a_string(lab):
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


def test_a_lesson_links_to_the_manual_whose_pictures_show_and_whose_links_find_their_headings(lab):
    notebook = lab.open("01-qubits.ipynb")
    notebook.edit(0)
    notebook.press("Escape", *["j"] * 60)  # cells that are out of sight are not drawn
    notebook.panel.locator('.jp-RenderedMarkdown a[href*="manual/"]').first.click()
    lab.page.wait_for_function("jupyterapp.shell.currentWidget.context.path.startsWith('manual/')")

    lab.command("docmanager:open", path="manual/reference/errors.md", factory="Markdown Preview")
    lab.page.get_by_role("link", name="The tutorial").click()
    notebook.expect(lab.page.get_by_role("heading", name="A mistake")).to_be_in_viewport()
    notebook.expect(lab.page.get_by_role("heading", name="A first circuit")).not_to_be_in_viewport()
    picture = lab.page.get_by_role("img", name="Teleportation as a tree")
    notebook.expect(picture).to_have_attribute("src", re.compile("/files/manual/images/"))
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0


def test_notebook_7(lab):
    """It comes last, since it leaves JupyterLab."""
    lab.write("seven.ipynb", [*FLIP, PROGRAM])
    lab.page.goto(f"{lab.url}/notebooks/seven.ipynb")
    notebook = lab.current_notebook()
    assert_each_kind_looks_different(notebook.cells.last)
    for index in range(3):
        notebook.run(index, "Shift+Enter")
    notebook.shows(2, 1)
    notebook.delete(1)
    notebook.has_marks("", OLD)
    notebook.panel.get_by_text("Run 1 stale cell").wait_for()
    notebook.press("Alt+Shift+Enter")
    notebook.shows(1, 0)


STYLE = "(element, name) => getComputedStyle(element)[name]"


def source_of(lab, index):
    return lab.page.evaluate(f"jupyterapp.shell.currentWidget.model.cells.get({index}).sharedModel.getSource()")


def colour_of(area, word):
    return area.locator("span", has_text=re.compile(f"^{re.escape(word)}$")).last.evaluate(STYLE, "color")


def assert_each_kind_looks_different(area):
    """Returns the colours. Only our language makes one token of a hole, so that is waited for first."""
    colour_of(area, KINDS["hole"])
    colours = {kind: colour_of(area, word) for kind, word in KINDS.items()}
    plain = area.locator(".cm-content, code").last.evaluate(STYLE, "color")
    assert len({*colours.values(), plain}) == len(KINDS) + 1, colours
    assert area.locator("span", has_text=re.compile("^last$")).count() == 0, "a name of Haskell's is coloured"
    return colours


def contrast(*colours):
    """As the Web Content Accessibility Guidelines define it."""

    def luminance(colour):
        parts = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
        red, green, blue = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue

    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


def colours(cell):
    words = ("let", "⊤", "Qubit", "box", "Init0", "-- for a note")
    spans = [cell.locator("span", has_text=re.compile(f"^{word}$")).last for word in words]
    return [span.evaluate("span => getComputedStyle(span).color") for span in spans]
