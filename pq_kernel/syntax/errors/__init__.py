"""One diagnostic for each kind of mistake in the way a program is written or stored, grouped by topic.

These modules only put mistakes into words. The lexer and the parser find them, and `parser/parse_failures.py` chooses
among them when the parser is stuck. `expectations.py` lists what the parser can say that it expected.
"""
