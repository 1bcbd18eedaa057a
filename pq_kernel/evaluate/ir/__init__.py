"""The two forms of code that the compiler and the runtime both read.

`spines` is a view of core terms with the erased parts gone. `routines` is the generated Python, with its way back to
the source: start there.
"""
