"""A leaf holds the structure of its result."""

import pytest

from pq_kernel.circuit.outcomes.templates import BOOL, WIRE, TemplateNode


def shape(pq, expression):
    return pq.circuit(expression).tree.rejoined().end.template


def test_a_shape_has_a_hole_for_each_wire_and_lifted_bool(pq):
    found = shape(pq, "(Init0 (), measure (H (Init0 ())), 3, True)")
    assert found.nodes == (
        TemplateNode("tuple", 4),
        WIRE,
        BOOL,
        TemplateNode("nat", 0, 3),
        TemplateNode("bool", 0, True),
    )
    assert found.outline == shape(pq, "(Init1 (), False, 3, False)").outline
    assert found.outline != shape(pq, "(Init1 (), False, 4, False)").outline


@pytest.mark.parametrize(
    ("expression", "kind"), [("H", "function"), ("Just (box Qubit H)", "circuit"), ("Just 1", None)]
)
def test_a_shape_says_when_it_cannot_be_compared(pq, expression, kind):
    (outcome,) = pq.probabilities(f"(Init0 (), {expression})")
    assert outcome.template.opaque == kind


def test_constructors_that_share_a_name_differ(pq):
    pq("data Old = A\nold = A")
    pq("data New = A")
    assert shape(pq, "old") != shape(pq, "A")
    pq(":assert (Init0 (), old) == (Init0 (), old)")
    pq.rejects(":assert (Init0 (), old) == (Init0 (), A)", "runtime", "type")
