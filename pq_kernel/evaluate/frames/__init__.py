"""What is learnt from the calls in compiled code that are waiting on Python's stack.

Start at `continuations`, which captures them at a fork and resumes them for each branch, with `call_sites` compiling
the rest of each call's function. `dataflow` says which variable a call's result ends up in, to name wires and lifts.
"""
