"""Notebooks as LaTeX and PDF, with no Inkscape. Only the last test needs pandoc and TeX."""

import io
import logging
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import EntryPoint
from pathlib import Path

import nbformat
import pytest
from matplotlib.figure import Figure
from nbconvert import LatexExporter, PDFExporter
from nbconvert.preprocessors import SVG2PDFPreprocessor
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from support.endless import TIMEOUT
from traitlets.config import PyFileConfigLoader

from pq_kernel import Session
from pq_kernel.printing import PQLatexExporter, PQPDFExporter
from pq_kernel.printing.pdf_pictures import TALLEST

ROOT = Path(__file__).parents[2]
WIDE = "|0⟩" + "──┤H├── " * 14 + "..."


def notebook_of(*sources):
    session, cells = Session(), []
    for source in sources:
        outputs = [new_output("execute_result", output.mimebundle()) for output in session.execute(source)]
        cells.append(new_code_cell(source, outputs=outputs))
    return new_notebook(cells=cells, metadata={"language_info": {"name": "proto-quipper"}})


def python_notebook(source, *outputs):
    return new_notebook(cells=[new_code_cell(source, outputs=list(outputs))])


def plot():
    figure, svg = Figure(figsize=(2, 1)), io.StringIO()
    figure.add_subplot().plot([0, 1])
    figure.savefig(svg, format="svg")
    return new_output("display_data", {"image/svg+xml": svg.getvalue(), "text/plain": "a figure"})


def convert(notebook, exporter=None):
    """The document, and the PDFs that it includes."""
    latex, resources = (exporter or PQLatexExporter()).from_notebook_node(notebook, {"output_files_dir": "files"})
    return latex, [resources["outputs"][name] for name in re.findall(r"\\adjustimage\{.*\}\{(.*)\}", latex)]


def page_size(pdf):
    return [float(length) for length in re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf).groups()]


@pytest.fixture(autouse=True)
def no_inkscape(monkeypatch):
    def missing(*_):
        raise FileNotFoundError("Inkscape")

    monkeypatch.setattr(SVG2PDFPreprocessor, "convert_figure", missing)


def test_the_exporters_are_declared_under_the_names_in_the_manual():
    group = "nbconvert.exporters"
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"][group]
    loaded = {name: EntryPoint(name, target, group).load() for name, target in declared.items()}
    assert loaded == {"pq-latex": PQLatexExporter, "pq-pdf": PQPDFExporter}


def test_each_picture_becomes_a_pdf_of_its_shape_that_fits_a_page():
    notebook = notebook_of("Meas (H (Init0 ()))", "Init0 ()")
    bundle = notebook.cells[1].outputs[-1].data
    bundle["image/svg+xml"] = re.sub(r'height="[\d.]+"', 'height="3000"', bundle["image/svg+xml"], count=1)
    _, (small, tall) = convert(notebook)
    svg = notebook.cells[0].outputs[-1].data["image/svg+xml"]
    width, height = map(float, re.search(r'viewBox="0 0 (\S+) (\S+)"', svg).groups())
    assert page_size(small) == pytest.approx([0.6 * width, 0.6 * height], abs=1)
    assert page_size(tall)[1] == pytest.approx(TALLEST, abs=1)


@pytest.mark.parametrize("source", ["%load_ext pq_kernel", "%%pq\n1", "import numpy\nfrom pq_kernel import Session"])
def test_a_python_notebook_that_uses_us_has_its_own_plots_converted_too(source):
    _, (pdf,) = convert(python_notebook(source, plot()))
    assert pdf.startswith(b"%PDF")


def test_a_wide_drawing_stays_whole_and_its_symbols_have_a_font():
    notebook = python_notebook("import pq_kernel", new_output("stream", name="stdout", text=WIDE + "\n"))
    latex, resources = PQLatexExporter().from_notebook_node(notebook, {"output_files_dir": "files"})
    assert f"\n{WIDE}\n" in latex and r'\XeTeXcharclass"27E9' in latex
    assert {str(Path("files", font)) for font in re.findall(r"[\w-]+\.ttf", latex)} == set(resources["outputs"])


def test_the_manuals_setting_mends_the_plain_exporters_and_leaves_other_notebooks_alone(tmp_path):
    page = (ROOT / "docs/guides/printing.md").read_text("utf-8")
    (tmp_path / "config.py").write_text(re.search(r"```text\n(from pq_kernel.*?)```", page, re.DOTALL)[1])
    config = PyFileConfigLoader("config.py", str(tmp_path)).load_config()
    plain, mended, ours = LatexExporter(), LatexExporter(config=config), notebook_of("H (Init0 ())")
    with pytest.raises(FileNotFoundError):
        convert(ours, plain)
    assert len(convert(ours, mended)[1]) == 1
    assert PDFExporter(config=config).default_preprocessors == PQPDFExporter().default_preprocessors

    other = python_notebook("print(drawing)", new_output("stream", name="stdout", text=WIDE))
    assert convert(other, mended) == convert(other, plain)
    with pytest.raises(FileNotFoundError):
        convert(python_notebook("plot()", plot()), mended)


def test_what_cannot_be_printed_is_said(caplog, monkeypatch):
    exporter = PQLatexExporter(log=logging.getLogger(__name__))
    broken = new_output("display_data", {"image/svg+xml": "no picture", "text/plain": "its text"})
    latex, pdfs = convert(python_notebook("import pq_kernel  # 量", broken), exporter)
    assert "its text" in latex and not pdfs
    assert "could not be converted" in caplog.text and "No font has 量" in caplog.text

    monkeypatch.setitem(sys.modules, "svglib", None)
    latex, pdfs = convert(notebook_of("H (Init0 ())"), exporter)
    assert "┤H├" in latex and not pdfs and "pip install svglib" in caplog.text


@pytest.mark.skipif(not all(map(shutil.which, ["pandoc", "xelatex", "pdftotext"])), reason="needs pandoc and XeLaTeX")
def test_a_pdf_shows_every_symbol(tmp_path):
    notebook = notebook_of("f : Qubit ⊸ Qubit\nf = λq. H q", ":assert f == H", ":draw f")
    notebook.cells.append(new_markdown_cell("# Φ and λ\n\nA ket |0⟩, `a ⊗ b`, and $x ⊕ y$."))
    nbformat.validate(notebook)
    pdf, _ = PQPDFExporter(latex_count=1).from_notebook_node(notebook)
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, timeout=TIMEOUT).stdout.decode()
    assert [symbol for symbol in "⊸λ✓Φ⟩⊗⊕" if symbol not in text] == []
