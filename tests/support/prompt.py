"""A session with shorthands for tests."""

import textwrap

import pytest

SAMPLES = {
    "bell": "bell : Unit -> Qubit * Qubit\nbell () = CNOT (H (Init0 ())) (Init0 ())",
    "coin": "coin : Unit -> Bool\ncoin () = measure (H (Init0 ()))",
    "teleport": """
        teleport : Qubit -> Qubit
        teleport message =
          let (near, far) = CNOT (H (Init0 ())) (Init0 ())
              (message, near) = CNOT message near
              z = measure (H message)
              x = measure near
              far = if x then X far else far
          in if z then Z far else far
    """,
}


class Prompt:
    def __init__(self):
        from pq_kernel import Session

        self.session = Session()

    def __getattr__(self, name):
        return getattr(self.session, name)

    def __call__(self, cell, **options):
        return self.session.execute(textwrap.dedent(cell).lstrip("\n"), **options)

    def use(self, *samples):
        for sample in samples:
            self(SAMPLES[sample])

    def rejects(self, cell, *kinds, **options):
        from pq_kernel import PQError

        with pytest.raises(PQError) as failure:
            self(cell, **options)
        assert failure.value.kind in kinds, str(failure.value)
        return failure.value

    def gives(self, expression, distribution):
        assert self.session.probabilities(expression) == pytest.approx(distribution, abs=1e-6)

    def unitary(self, expression):
        import cirq

        return cirq.unitary(self.session.circuit(expression).to_cirq())
