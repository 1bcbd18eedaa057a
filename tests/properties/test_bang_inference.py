"""Inference against the algorithm of the quantum lambda calculus, on terms that have simple types."""

import os
import random

from support.quantum_lambda_calculus import BIT, DEFINITIONS, QBIT, Decoration, Generator, text

from pq_kernel import PQError, Session
from pq_kernel.typecheck.passes import pipeline, strategies

TERMS = 3 * int(os.environ.get("GENERATED_PROGRAMS", "40"))


def refusal(session, term):
    try:
        session.type_of(term)
    except PQError as error:
        assert error.kind in ("linearity", "type"), term
        return error
    return None


def test_a_typing_is_found_whenever_the_paper_finds_one(monkeypatch):
    rng, session = random.Random(5), Session()
    session.execute(DEFINITIONS)
    decorated, decorate = [], strategies._decorated
    monkeypatch.setattr(strategies, "_decorated", lambda *given: decorated.append(decorate(*given)) or decorated[-1])
    refused = 0
    for _ in range(TERMS):
        node = Generator(rng).term(rng.choice([BIT, QBIT]), [], 4)
        error = refusal(session, text(node))
        if Decoration(reusable_qubits=False).exists(node):
            assert error is None, f"{text(node)}\n{error}"
        refused += error is not None
    assert refused > TERMS / 20
    assert sum(isinstance(outcome, pipeline.Checked) for outcome in decorated) > TERMS / 20
