"""Kets, box drawing and the symbols of the calculi, in a notebook that XeLaTeX sets.

LaTeX's own fonts lack them, and it leaves a gap for each without a word. So the document takes along the fonts of our
pictures. nbconvert also folds an output at 80 columns, which tears a drawing apart, so a wide one is set smaller.
"""

from __future__ import annotations

import re
from pathlib import Path

from nbconvert.filters import ansi2latex, escape_latex, strip_ansi
from nbconvert.preprocessors import LatexPreprocessor
from nbformat import NotebookNode, from_dict

from pq_kernel.printing.notebook_contents import Resources, has_proto_quipper, outputs_of
from pq_kernel.render.canvas.fonts import font_file, letter_outline

COLUMNS = 100  # that fit on a line at the usual size
MOST_COLUMNS = 160  # smaller type could not be read, so a longer line is folded
FONTS = (
    *("DejaVuSansMono", "DejaVuSansMono-Bold", "DejaVuSansMono-Oblique", "DejaVuSansMono-BoldOblique"),
    *("DejaVuSans", "STIXGeneral"),
)
_BOX_DRAWING = re.compile("[\u2500-\u259f]")

# XeTeX calls \pqLetter before each character of our class. Unlike an active character, that happens only in type, so
# labels, file names and formulas are left alone.
_PREAMBLE = r"""
\ifXeTeX
\setmonofont{DejaVuSansMono.ttf}[Path=FOLDER/, Scale=0.77, BoldFont=DejaVuSansMono-Bold.ttf,
  ItalicFont=DejaVuSansMono-Oblique.ttf, BoldItalicFont=DejaVuSansMono-BoldOblique.ttf]
\newfontface\pqSans{DejaVuSans.ttf}[Path=FOLDER/, Scale=0.77]
\newfontface\pqSerif{STIXGeneral.ttf}[Path=FOLDER/]
\newcommand\pqFirstWith[3]{#2\iffontchar\font`#1 \else#3\fi#1}
\newcommand\pqLetter[1]{\begingroup\XeTeXinterchartokenstate=0
  \iffontchar\font`#1 #1%
  \else\ifdim\fontcharwd\font`i=\fontcharwd\font`m
    \makebox[\fontcharwd\font`m]{\pqFirstWith#1\pqSans{\pqSerif\footnotesize}}%
  \else\pqFirstWith#1\pqSerif\pqSans\fi\fi\endgroup}
\newXeTeXintercharclass\pqSymbols
\XeTeXinterchartoks 0 \pqSymbols={\pqLetter}
\XeTeXinterchartoks 4095 \pqSymbols={\pqLetter}
CLASSES
\XeTeXinterchartokenstate=1
\fi
\fvset{fontsize=\small}
\setcounter{secnumdepth}{0} % a notebook's headings have no numbers, and its text may cite a paper's
"""


class LatexText(LatexPreprocessor):
    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        nb, resources = super().preprocess(nb, resources)  # type: ignore[no-untyped-call]
        if not has_proto_quipper(nb):
            return nb, resources
        for output in outputs_of(nb):
            _keep_lines_whole(output)
        symbols = _symbols_in(nb)
        if missing := [symbol for symbol in symbols if letter_outline(symbol, "code").outline is None]:
            self.log.warning("No font has %s, so the PDF will not show them. Print from a browser.", " ".join(missing))

        folder = Path(resources.get("output_files_dir") or ".")
        files = {str(folder / f"{font}.ttf"): font_file(font).read_bytes() for font in FONTS}
        resources["outputs"] = dict(resources.get("outputs") or {}) | files
        classes = "\n".join(rf'\XeTeXcharclass"{ord(symbol):X}=\pqSymbols' for symbol in symbols)
        # The one part of the preamble that a step can add to, whichever template is in use.
        resources["latex"]["pygments_definitions"] += _PREAMBLE.replace("CLASSES", classes).replace(
            "FOLDER", folder.as_posix()
        )
        return nb, resources


def _keep_lines_whole(output: NotebookNode) -> None:
    if output.output_type == "execute_result":  # its number would be left behind, at the foot of the page before
        del output["execution_count"]
        output.output_type = "display_data"
    elif output.output_type == "stream":
        del output["name"]
        output.update(from_dict({"output_type": "display_data", "data": {"text/plain": output.pop("text")}}))
        output["metadata"] = {}
    bundle = output.get("data", {})
    if "text/plain" in bundle and set(bundle) <= {"text/plain", "text/html"}:
        bundle["text/latex"] = _verbatim(bundle["text/plain"].rstrip("\n"))


def _verbatim(text: str) -> str:
    widest = max(map(len, strip_ansi(text).split("\n")))
    size = 10 * COLUMNS / widest if COLUMNS < widest <= MOST_COLUMNS else 10
    pitch = size * (0.9 if _BOX_DRAWING.search(text) else 1.1)  # a drawing's upright strokes must join
    options = rf"commandchars=\\\{{\}},fontsize=\fontsize{{{size:.2f}}}{{{pitch:.2f}}}\selectfont"
    # One at a time, or three dots would become one narrower sign.
    escaped = "".join(map(escape_latex, text))
    return f"\\begin{{Verbatim}}[{options}]\n{ansi2latex(escaped)}\n\\end{{Verbatim}}\n"


def _symbols_in(notebook: NotebookNode) -> list[str]:
    """The characters beyond ASCII that LaTeX will have to set."""
    texts = [cell.source for cell in notebook.cells]
    for output in outputs_of(notebook):
        bundle = output.get("data", {})
        texts += [*output.get("traceback", ()), bundle.get("text/latex", ""), bundle.get("text/markdown", "")]
    return sorted(symbol for symbol in set("".join(texts)) if not symbol.isascii() and symbol.isprintable())
