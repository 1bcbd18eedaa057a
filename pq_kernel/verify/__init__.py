"""A second checker for finished core terms. It shares only `core` with the elaborator. Start at `verifier`.

It infers nothing and trusts none of the elaborator's notes on a term. Coverage and effects are not its business: a
match that misses, or a box that lifts, is an error when it runs.

Terms and types may be very deep, so it recurses by plain calls only: never through `map`, a generator or `f(*args)`.
"""
