"""The typing rules. `elaborator` has `check` and `infer`, and hands each form of expression to a module.

Throughout, `el` is the `Elaborator`, and an `expected` type of None means that the type is to be inferred.
"""
