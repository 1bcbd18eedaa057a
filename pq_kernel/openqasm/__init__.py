"""OpenQASM 2 and 3 as the text of a Proto-Quipper module, which is then checked like any other.

`qasm_parser` reads the file, and `translator` is the way in. Each module between them adds one part of the language to
the class before it: `translation_state`, `operands`, `quantum_statements`, `control_flow`, `subroutines`.
"""
