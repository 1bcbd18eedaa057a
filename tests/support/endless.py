"""Programs that go on until they are interrupted, and how long a test waits for anything."""

import signal

TIMEOUT = 120  # generous, for a loaded machine: nothing waits this long unless it is broken

SPIN = """\
:set max_steps 1000000000000
spin : Nat -> Nat
spin n = spin (n + 1)
"""

TOSSES = """\
tosses : Nat -> List Bool
tosses Z = Nil
tosses (S n) = if measure (H (Init0 ())) then Cons True (tosses n) else Cons False (tosses n)
"""

# Nearly every shot takes a branch of its own.
LONG_RUN = ":run shots=10000000 tosses 40"


class InterruptedAsItGoes:
    """Ctrl-C comes during its finalizer, where Python cannot raise anything."""

    def __del__(self):
        signal.raise_signal(signal.SIGINT)

    @classmethod
    def drop_one(cls):
        return bool(cls())
