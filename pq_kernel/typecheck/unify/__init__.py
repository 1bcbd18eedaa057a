"""Making types equal and finding evidence. `Solver` extends `Unifier`, which extends `Metas` and `Normaliser`."""
