"""Sphinx's settings for the manual's site, which `tools/manual_site.py` builds."""

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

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


def setup(app: Sphinx) -> None:
    for language in "pq", "pq-error":
        app.add_lexer(language, ProtoQuipperLexer)
    for language in "output", "transcript":
        app.add_lexer(language, TextLexer)
