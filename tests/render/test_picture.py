"""SVG, PNG, PDF and matplotlib figures."""

import io
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from support.drawings import boxed, call, circuit, fourier, gate, teleport
from support.endless import TIMEOUT

from pq_kernel.errors import PQError
from pq_kernel.render.charts.histograms import histogram_picture
from pq_kernel.render.diagrams.circuit_diagram import circuit_picture
from pq_kernel.render.states.drawn_state import DrawnState
from pq_kernel.render.states.state_pictures import states_picture

AWKWARD = "$a_b$<i>&\\x"
SVG, XLINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}"


def png(picture, folder):
    picture.save(folder / "picture.png")
    return (folder / "picture.png").read_bytes()


def letters(svg):
    """What an SVG spells, from the glyphs that it places."""
    root = ElementTree.fromstring(svg)
    defined = {element.get("id") for element in root.find(f"{SVG}defs")}
    used = [use.get(f"{XLINK}href").lstrip("#") for use in root.iter(f"{SVG}use")]
    assert set(used) == defined
    return "".join(chr(int(key[1:], 16)) for key in used)


@pytest.mark.parametrize(
    "picture",
    [
        circuit_picture(circuit(AWKWARD, [gate("H", 0)])),
        circuit_picture(circuit("q", [call(boxed(AWKWARD, 1, [gate("H", 0)]), 0), gate("H", 0)])),
        circuit_picture(teleport(), title=AWKWARD),
        histogram_picture({AWKWARD: 3}),
        states_picture([DrawnState([AWKWARD], {0: 1})]),
    ],
)
def test_labels_appear_literally(picture, tmp_path):
    assert AWKWARD in picture.text() and AWKWARD in picture.text(unicode=False)
    assert AWKWARD in letters(picture.svg())
    assert AWKWARD in ElementTree.fromstring(picture.svg()).find(f"{SVG}title").text
    assert png(picture, tmp_path).startswith(b"\x89PNG")


def test_characters_that_our_fonts_lack_or_xml_refuses(tmp_path):
    picture = histogram_picture({"量\x1b[31m\x00": 1})
    assert "量" in letters(picture.svg()) and "\x1b" not in picture.text()
    assert png(picture, tmp_path).startswith(b"\x89PNG")


def test_an_interrupt_while_a_letter_is_read_spoils_no_later_picture(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("fontTools.ttLib.tables._g_l_y_f.Glyph.decompileCoordinates", interrupt)
        with pytest.raises(KeyboardInterrupt):
            histogram_picture({"Ж": 1}).svg()
    assert "Ж" in letters(histogram_picture({"Ж": 1}).svg())


def test_the_bundle_has_svg_text_and_a_description():
    picture = circuit_picture(teleport(), view="conditions")
    assert set(picture.mimebundle()) == {"image/svg+xml", "text/plain"}
    assert "CNOT b controlled by a" in picture.metadata()["image/svg+xml"]["alt"]


def test_teleportation_fits_a_narrow_notebook():
    root = ElementTree.fromstring(circuit_picture(teleport()).mimebundle()["image/svg+xml"])
    assert float(root.get("width")) == 730 < float(root.get("viewBox").split()[2])


def test_an_svg_is_small_and_brings_its_own_paper_and_letters():
    svg = circuit_picture(fourier(16)).svg()
    paper = ElementTree.fromstring(svg).find(f"{SVG}g")
    assert paper.get("fill") == "#fff" and paper[0].get("width") == ElementTree.fromstring(svg).get("width")
    assert len(svg) < 100_000 and "font" not in svg


def run_python(source, hash_seed="0"):
    path = [str(Path(__file__).parents[1]), *sys.path]
    start = f"import sys; sys.path[:0] = {path}\nfrom support.drawings import *\n"
    start += "from pq_kernel.render.diagrams.circuit_diagram import circuit_picture\n"
    command = [sys.executable, "-c", start + source]
    return subprocess.run(
        command, capture_output=True, check=True, env=os.environ | {"PYTHONHASHSEED": hash_seed}, timeout=TIMEOUT
    ).stdout.decode()


def test_an_svg_is_the_same_in_every_process():
    source = "import random; print(ascii(circuit_picture(random_circuit(random.Random(3), 5, 30), depth=2).svg()))"
    assert run_python(source, "1") == run_python(source, "2")


def test_text_and_svg_need_no_heavy_imports():
    source = """
from pq_kernel.render.charts.histograms import histogram_picture
circuit_picture(teleport()).mimebundle(), histogram_picture({"0": 1}).mimebundle()
print(sorted({"matplotlib", "numpy"} & set(sys.modules)))
"""
    assert run_python(source).strip() == "[]"


def test_drawing_leaves_matplotlib_as_it_was(tmp_path):
    from matplotlib import pyplot

    before = matplotlib.rcParams.copy()
    picture = circuit_picture(teleport())
    assert isinstance(picture.figure(), Figure)
    for suffix in ("png", "pdf", "svg"):
        picture.save(tmp_path / f"picture.{suffix}")
    assert pyplot.get_fignums() == [] and dict.items(matplotlib.rcParams) == dict.items(before)


@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", b"<svg"), ("a b.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.txt", b"tele")]
)
def test_saving_is_repeatable(tmp_path, name, start):
    circuit_picture(teleport()).save(tmp_path / name)
    first = (tmp_path / name).read_bytes()
    circuit_picture(teleport()).save(tmp_path / name)
    assert first.startswith(start) and first == (tmp_path / name).read_bytes() and b"CreationDate" not in first


@pytest.mark.parametrize("name", ["picture.gif", "missing/picture.svg"])
def test_a_file_that_cannot_be_written_is_named(tmp_path, name):
    with pytest.raises(PQError) as refusal:
        circuit_picture(teleport()).save(tmp_path / name)
    assert name in refusal.value.message


def test_a_figure_shows_in_a_notebook_with_its_gates_in_place(tmp_path):
    from IPython.core.formatters import DisplayFormatter

    picture = circuit_picture(circuit("q", [gate("H", 0)]))
    assert "image/png" in DisplayFormatter().format(picture.figure())[0]
    pixels = np.asarray(Image.open(io.BytesIO(png(picture, tmp_path))).convert("RGB"))
    (box,) = [mark for mark in picture.scene.marks if getattr(mark, "height", 0) == 27]
    assert bytes(pixels[int(2 * (box.y + 4)), int(2 * (box.x + 4))]).hex() == box.style.fill[1:]
