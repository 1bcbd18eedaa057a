"""From text to the surface tree, which is the program as it was written, with a span on everything.

Start at `parse` in `parser/top_level.py`. `source_files.py` decodes a file, `lexer.py` makes tokens, and `parser/`
builds the nodes of `surface.py`. Operator chains stay flat until the type checker calls `fixity.py`. `completeness.py`
and `highlighting.py` serve editors, and `errors/` holds the diagnostics.
"""
