"""A definition that runs under a `Parameter` after a written argument may be called, but not passed on."""

from functools import cache

import pytest
from support.checking import check_cell
from support.core_terms import derived

from pq_kernel.core import App, Definition, Local, Mode, Pi, Ref, Shape, Suspend
from pq_kernel.core.builtins import FALSE, PARAMETER, UNIT, call
from pq_kernel.verify.verifier import Rejected, Verifier

DECLARATIONS = """
Hidden : Bool -> Type
Hidden b = (Parameter (b {Unit} {Qubit})) => Unit
make : (b : Bool) -> b {Unit} {Qubit}
make b = if b then Init0 () else ()
drops : (b : Bool) -> (Parameter (b {Unit} {Qubit})) => Unit
drops b = let x = make b in ()
idle : (b : Bool) -> (Parameter (b {Unit} {Qubit})) => Unit
idle b = ()
"""


@cache
def declarations():
    return check_cell(DECLARATIONS)[-1].scope.declarations


def declared(name):
    return Ref(declarations().names[name])


@pytest.mark.parametrize(
    "passed_on",
    [lambda f: f, lambda f: call(f, Ref(FALSE)), Suspend, lambda f: Shape(Suspend(f))],
    ids=["bare", "short of its evidence", "suspended", "inferred"],
)
def test_it_cannot_be_passed_on_unless_its_body_runs_nothing(passed_on):
    Verifier().expression(passed_on(declared("idle")))
    with pytest.raises(Rejected, match="`drops` is passed on"):
        Verifier().expression(passed_on(declared("drops")))


def test_it_can_be_called_with_its_evidence():
    evidence = derived(call(Ref(PARAMETER), Ref(UNIT)))
    assert Verifier().expression(App(call(declared("drops"), Ref(FALSE)), evidence, Mode.EVIDENCE)) == set()


@pytest.mark.parametrize(
    "instance", ["instance C Unit where\n  {}", "  {}\ninstance C Unit where"], ids=["own", "default"]
)
def test_a_dictionary_can_hold_such_a_method(pq, instance):
    method = "m u b = let () = absorb u in let x = make b in ()"
    signatures = "  absorb : a -> Unit\n  m : a -> (b : Bool) -> (Parameter (b {Unit} {Qubit})) => Unit\n"
    pq(f"{DECLARATIONS}class C a where\n{signatures}{instance.format(method)}\n  absorb u = u")
    assert pq.value("(m () False, 1)")[1] == 1


def test_its_type_cannot_hide_the_constraint_behind_a_synonym():
    def hidden(name):
        original = declared(name).target
        b = original.type.var
        copy = Definition(name)
        copy.type = Pi(b, call(declared("Hidden"), Local(b)), Mode.EXPLICIT)
        copy.body = original.body
        return [copy]

    Verifier().declarations(hidden("idle"))
    with pytest.raises(Rejected, match="does not spell out"):
        Verifier().declarations(hidden("drops"))
