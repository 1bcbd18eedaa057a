"""The type checker, which turns surface syntax into core terms. Start at `typechecker`.

Each folder imports only those before it: errors, normalise, printing, unify, effects, rules, passes, declarations.
"""
