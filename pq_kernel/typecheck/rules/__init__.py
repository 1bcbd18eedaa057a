"""The typing rules. Start at `elaborator`, whose `check` and `infer` hand each form of expression to its rule.

A function `rule_x` is the rule that a paper calls (x). docs/internals/typing-rules.md lists them all.
Most are from Proto-Quipper-D: Fu, Kishida and Selinger, "Linear Dependent Type Theory for Quantum
Programming Languages". Γ is any context, Φ one of parameters only, and Sh(M) the shape of M. No rule here splits a
context, since `passes.usage` counts uses afterwards.

Throughout, `el` is the `Elaborator`, and an `expected` type of None means that the type is to be inferred.
"""
