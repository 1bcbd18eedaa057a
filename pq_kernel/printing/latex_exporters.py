"""`--to pq-latex` and `--to pq-pdf`: nbconvert's own exporters, with two of their steps replaced."""

from __future__ import annotations

from nbconvert.exporters import Exporter, LatexExporter, PDFExporter
from traitlets import default

_REPLACED = {
    "nbconvert.preprocessors.SVG2PDFPreprocessor": "pq_kernel.printing.pdf_pictures.PDFPictures",
    "nbconvert.preprocessors.LatexPreprocessor": "pq_kernel.printing.latex_text.LatexText",
}
# As `LatexExporter.default_preprocessors`, these also mend the plain `--to latex` and `--to pdf`. Preprocessors that
# are added in the usual way come too late: the one that needs Inkscape has run by then.
PREPROCESSORS: list[str] = [_REPLACED.get(name, name) for name in Exporter().default_preprocessors]


class PQLatexExporter(LatexExporter):
    export_from_notebook = "LaTeX (Proto-Quipper)"

    @default("default_preprocessors")
    def _with_our_steps(self) -> list[str]:
        return PREPROCESSORS


class PQPDFExporter(PDFExporter):
    export_from_notebook = "PDF (Proto-Quipper)"

    @default("default_preprocessors")
    def _with_our_steps(self) -> list[str]:
        return PREPROCESSORS
