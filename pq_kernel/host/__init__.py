"""All that leans on CPython itself rather than on the Python language, or on the order of imports.

Programs are compiled to Python functions and run on Python's own stack, which is what makes them fast. The price is a
few assumptions about the interpreter. Each is made here, behind a named function, and its module says what is assumed
and why. They were seen to hold on CPython 3.11, 3.12 and 3.13. To try a new Python, run tests/host and tests/evaluate
on it; tests/host also checks that no module outside this folder touches these things.

- `recursion`: the recursion limit and the size of the stack. Start here.
- `stack_frames`: reading the calls that are waiting, and those that an exception has left.
- `generated_code`: running a syntax tree, and looking inside the functions that it makes.
- `memory`: the garbage collector, and how much memory there is and is in use.
- `shared_settings` and `unlocked_cache`: letting sessions work at once, in threads.
- `interrupts`: Ctrl-C.
- `loader`: importing Cirq and the other large libraries.
- `start_up`: starting a front end quickly.
"""
