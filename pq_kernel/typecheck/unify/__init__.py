"""Making types equal and finding evidence. Start at `unifier`.

`Solver` extends `Unifier`, which extends `MetaStore`, which extends `Normaliser`.
"""
