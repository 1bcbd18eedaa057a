"""A second checker for finished core terms. It shares only `core` and `builtins` with the elaborator.

It infers nothing and trusts none of the elaborator's notes on a term. Coverage and effects are not its business.
"""
