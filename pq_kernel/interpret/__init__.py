"""The operational semantics, written to be read beside the papers: one step at a time, by substitution.

It shares nothing with the compiler but core terms and `circuit/`, so each is a check on the other. Terms keep their
types as they reduce, so the second checker can check every step. Start at `small_step`.
"""
