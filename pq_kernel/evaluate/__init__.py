"""The evaluator: it compiles checked core terms to Python functions, and runs those to build a circuit.

Start at `program.program`, which is what a session calls. Each folder imports only those listed after it.

- `program`: statements in a row, the state between them, and the lazy tree of their circuit.
- `codegen`: the compiler.
- `runtime`: what compiled code calls, from gates to `box` and `dynlift`.
- `branching`: what happens at a match on a dynamically lifted value.
- `recording`: the operations of a circuit so far, and the check that no wire is copied or lost.
- `frames`: what can be learnt from the calls that are waiting on Python's stack.
- `values`: run-time values, and their text.
- `ir`: core terms as the compiler reads them, and Python code as it writes it.
- `errors`: the mistakes that show only when a program runs.
"""
