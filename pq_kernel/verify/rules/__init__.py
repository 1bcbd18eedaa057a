"""The typing rules for core terms. Start at `Checker.infer` in `term_rules`.

A function `rule_x` is the rule that a paper calls (x). docs/calculi.md lists them all, with the papers' authors and
titles.
"""
