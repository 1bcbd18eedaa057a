"""From tokens to the surface tree, by recursive descent. Start at `parse` in `top_level.py`.

The parser is one object, whose class is built up by a line of subclasses with one part of the grammar each: `cursor`,
`layout_rule`, `pattern_parser`, `expression_parser`, `block_parser`, `declaration_parser` and `top_level`.
`foreign_syntax` refuses text that would parse with an unintended meaning, and `parse_failures` diagnoses a stuck
parser.
"""
