"""A session's circuit under construction, as a chain of statements.

Start at `program`. A `statement_run` takes one statement from a checkpoint to the next or to a fork, `lazy_tree`
strings runs into a tree, and `trial_runs` tries a few branches at once, to find errors. `observer` and `prober` build
the trees on which two programs are compared.
"""
