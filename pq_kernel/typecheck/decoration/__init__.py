"""Inferring where `!` goes, in the two steps of the quantum lambda calculus, and its subtyping.

The first step is ordinary elaboration with `!` ignored. The second, here, gives each function type in the result an
unknown that says whether it has a `!`. Uses and subtyping make implications between those, whose least solution is
found by propagation. The term is then rewritten with the `lift`, `force` and coercions that the solution calls for.
"""
