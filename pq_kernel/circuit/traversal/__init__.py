"""How to go through a circuit. The rest of the project does so by these modules.

Start with `op_visitor` for the kinds of operation, and with `fork_walk` for the branches of a tree.
"""
