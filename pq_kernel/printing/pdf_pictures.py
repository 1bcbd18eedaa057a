"""A notebook's SVG pictures as PDF, by svglib where nbconvert would run Inkscape.

A Jupyter server imports every exporter to fill its menu. svglib is imported late, so that the server starts without it.
"""

from __future__ import annotations

import base64
import io
from importlib.util import find_spec

from nbconvert.preprocessors import SVG2PDFPreprocessor
from nbformat import NotebookNode

from pq_kernel.printing.notebook_contents import Resources, has_proto_quipper, outputs_of

SVG, PDF = "image/svg+xml", "application/pdf"
SCALE = 0.8  # so that labels are about as large as the type around them
TALLEST = 590  # points. nbconvert lets a picture be taller than a page's text, and so run over its number.


class PDFPictures(SVG2PDFPreprocessor):
    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        if not has_proto_quipper(nb):
            super().preprocess(nb, resources)  # type: ignore[no-untyped-call]
            return nb, resources
        bundles = [output.data for output in outputs_of(nb) if SVG in output.get("data", ())]
        can_draw = find_spec("svglib") is not None
        if bundles and not can_draw:
            self.log.warning("Pictures are printed in characters. To have them drawn, run `pip install svglib`.")
        for bundle in bundles:
            svg = bundle.pop(SVG)
            if can_draw and PDF not in bundle:
                try:
                    bundle[PDF] = base64.b64encode(svg_to_pdf(svg)).decode()
                except Exception as error:  # any library may have drawn it, and svglib has no error class of its own
                    self.log.warning("A picture could not be converted, and is printed as its text: %s", error)
        return nb, resources


def svg_to_pdf(svg: str) -> bytes:
    from reportlab.graphics import renderPDF
    from svglib.svglib import svg2rlg

    drawing = svg2rlg(io.BytesIO(svg.encode()))
    if drawing is None:
        raise ValueError("it is not valid SVG")
    scale = min(SCALE, TALLEST / drawing.height)
    drawing.scale(scale, scale)
    drawing.width, drawing.height = scale * drawing.width, scale * drawing.height
    pdf: bytes = renderPDF.drawToString(drawing)
    return pdf
