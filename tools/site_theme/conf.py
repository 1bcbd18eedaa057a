"""Sphinx's settings for the manual's site, which `tools/manual_site.py` builds."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from pq_kernel import __version__
from pq_kernel.syntax.highlighting import ProtoQuipperLexer

project = "pq-kernel"
release = __version__
extensions = ["myst_parser"]
nitpicky = True
myst_heading_anchors = 4
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
smartquotes = False  # they would turn `--` in a message into a dash

html_theme = "furo"
html_title = "pq-kernel"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False
html_use_index = False
html_math_renderer = "mathml"


def _write_mathml(writer: HTML5Translator, formula: nodes.Element) -> None:
    """Browsers show MathML themselves, whereas Sphinx's default needs a script from the network."""
    mathml = convert(formula.astext(), display="block" if isinstance(formula, nodes.math_block) else "inline")
    # The bar of a ket is no operator, and takes no space around it.
    writer.body.append(re.sub(r"(?=>&#x0007C;</mo>)", ' lspace="0" rspace="0"', mathml))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    for language in "pq", "pq-error":
        app.add_lexer(language, ProtoQuipperLexer)
    for language in "output", "transcript":
        app.add_lexer(language, TextLexer)
