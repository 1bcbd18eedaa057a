"""The typing rules for core terms. Start at `Checker.infer` in `term_rules`.

A function `rule_x` is the rule that a paper calls (x). docs/internals/typing-rules.md lists them all.
"""
