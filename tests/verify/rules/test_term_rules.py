"""Core terms built by hand. Each wrong one stands beside the right one that it differs from."""

import pytest
from support.core_terms import (
    Bool,
    Nat,
    Qubit,
    Unit,
    branch,
    cast,
    demand,
    derived,
    for_any_type,
    function,
    let,
    named,
    new,
    nothing,
    qubits,
)

from pq_kernel import core
from pq_kernel.core import App, Bang, Lam, Lit, Local, Mode, Pair, Pi, Ref, Suspend, Var
from pq_kernel.core.builtins import (
    FRESH,
    NAT_ADD,
    NAT_MUL,
    PARAMETER,
    SIMP_PARAM,
    SIMPLE,
    SUCCESSOR,
    TRUE,
    UNIVERSE,
    arrow,
    call,
    tensor,
)
from pq_kernel.host.recursion import recursion_limit_at_least
from pq_kernel.typecheck.normalise.semantic_values import VNat
from pq_kernel.verify.verifier import Rejected, Verifier


def lengths(have, want):
    return function(
        Nat, lambda n: function(Nat, lambda m: function(qubits(have(n, m)), lambda v: cast(v, qubits(want(n, m)))))
    )


def flips(run):
    """Takes a value whose type depends on one result of `run` for one whose type depends on another."""

    def depending(u):
        return branch(u, Qubit, Unit, UNIVERSE)

    return let(Bool, run, lambda u: let(Bool, run, lambda v: function(depending(u), lambda x: cast(x, depending(v)))))


def refined(on_true):
    def arms(b):
        return function(branch(b, on_true, Unit, UNIVERSE), lambda x: branch(b, x, new(), Qubit))

    return function(Bool, arms)


def plus(left, right):
    return call(Ref(NAT_ADD), left, right)


def assuming(a, body):
    return function(call(Ref(PARAMETER), a), lambda _: body, Mode.EVIDENCE)


# Each case: the kind of fault, a function that builds a term, and its arguments for the right term and the wrong one.
CASES = {
    "cloning": ("linearity", lambda t: function(t, lambda x: Pair(x, x)), Nat, Qubit),
    "dropping": ("linearity", lambda t: function(t, lambda x: nothing), Bang(Qubit), arrow(Nat, Nat)),
    "cloning inside data": (
        "linearity",
        lambda t: function(named("List", named("List", t)), lambda x: Pair(x, x)),
        Bool,
        Qubit,
    ),
    "one arm only": ("linearity", lambda f: function(Qubit, lambda q: branch(Ref(TRUE), q, f(q), Qubit)),
        lambda q: q, lambda q: new()),
    "capturing": ("linearity", lambda t: function(t, Suspend), Nat, Qubit),
    "a use after a drop": (
        "linearity",
        lambda f: function(Qubit, lambda q: core.Drop(q.var, f(q))),
        lambda q: new(),
        lambda q: q,
    ),
    "a shape for a wire": ("linearity", lambda t: function(t, lambda x: Pair(core.Shape(x), x)), Nat, Qubit),
    "a shape with code that holds a wire": (
        "linearity",
        lambda t: function(t, lambda x: Pair(core.Shape(Suspend(x)), x)),
        Nat,
        Qubit,
    ),
    "a function to types that holds a wire": (
        "linearity",
        lambda t: function(t, lambda x: cast(function(Unit, lambda _: core.Drop(x.var, Unit)), arrow(Unit, UNIVERSE))),
        Nat,
        Qubit,
    ),
    "a kind in a branch": ("type",
        lambda t: function(Bool, lambda b: function(branch(b, t, Unit, UNIVERSE), lambda x: x)), Nat, UNIVERSE),
    "a kind for a type variable": ("type", lambda t: App(named("id"), t, Mode.FORALL), Nat, UNIVERSE),
    "an erased variable in a function type": (
        "erasure",
        lambda mode: function(Nat, lambda n: arrow(Unit, qubits(n)), mode),
        Mode.IMPLICIT,
        Mode.FORALL,
    ),
    "an assumption made after the binder": (
        "linearity",
        for_any_type,
        lambda a: assuming(a, function(a, lambda x: Pair(x, x))),
        lambda a: function(a, lambda x: assuming(a, Pair(x, x))),
    ),
    "a wrong length": ("type", lambda k: cast(named("zeros", Lit(2)), qubits(Lit(k))), 2, 3),
    "a wrong sum": (
        "type",
        lambda want: lengths(lambda n, m: plus(n, App(Ref(SUCCESSOR), m)), want),
        lambda n, m: plus(plus(m, Lit(1)), n),
        lambda n, m: plus(m, n),
    ),
    "a wrong product": (
        "type",
        lambda want: lengths(lambda n, m: call(Ref(NAT_MUL), Lit(2), n), want),
        lambda n, m: plus(n, n),
        lambda n, m: plus(n, m),
    ),
    "a wire for a unit": ("type", lambda t: function(t, lambda x: cast(x, Unit)), Unit, Qubit),
    "a wrong arm": ("type", refined, Qubit, Nat),
    "two flips": ("type", flips, named("not", Ref(TRUE)), named("measure", new())),
    "two calls of unknown code": (
        "type",
        lambda wrap: function(Bang(Bool), lambda f: flips(wrap(core.Force(f)))),
        core.NoDynLift,
        lambda run: run,
    ),
    "a wrong mode": ("type", lambda mode: App(named("H"), new(), mode), Mode.EXPLICIT, Mode.FORALL),
    "an annotation that is no type": ("type", lambda t: function(t, lambda x: x), Nat, Lit(3)),
    "an erased variable": ("erasure", lambda mode: function(Nat, lambda n: named("zeros", n), mode),
        Mode.IMPLICIT, Mode.FORALL),
    "an erased variable in a shape": ("erasure", lambda mode: function(Nat, lambda n: core.Shape(qubits(n)), mode),
        Mode.IMPLICIT, Mode.FORALL),
    "a value from evidence": ("erasure", lambda term: term, new(), derived(Qubit)),
    "a wire from nowhere": ("erasure", lambda term: term, new(), App(Ref(FRESH), Qubit)),
    "a false Parameter": ("evidence", lambda t: demand(call(Ref(PARAMETER), tensor(Nat, t))), Bool, Qubit),
    "a false Simple": ("evidence", lambda t: demand(call(Ref(SIMPLE), t)), qubits(Lit(2)), named("List", Qubit)),
    "a false SimpParam": ("evidence", lambda t: demand(call(Ref(SIMP_PARAM), qubits(Lit(1)), t)),
        named("Vec", Bool, Lit(1)), named("Vec", Bool, Lit(2))),
    "evidence for a look-alike": ("evidence", lambda t: demand(call(Ref(PARAMETER), t), call(Ref(PARAMETER), Unit)),
        Unit, Qubit),
    "a stray variable": ("scope", lambda f: function(Nat, f), lambda n: n, lambda n: Local(Var("x", Nat))),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_only_the_right_term_passes(case):
    kind, build, right, wrong = CASES[case]
    Verifier(affine=True).expression(build(right))
    with pytest.raises(Rejected) as rejection:
        Verifier(affine=True).expression(build(wrong))
    assert rejection.value.kind == kind, rejection.value


def test_a_function_type_cannot_hide_that_it_is_dependent():
    n = Var("n", Nat)
    Verifier().expression(Pi(n, qubits(Local(n))), UNIVERSE)
    with pytest.raises(Rejected, match="not in scope"):
        Verifier().expression(Pi(n, qubits(Local(n)), dependent=False), UNIVERSE)


def test_the_elaborator_s_notes_are_not_believed():
    n = Var("n", Nat)
    n.definition = VNat(2)
    with pytest.raises(Rejected, match="expected"):
        Verifier().expression(Lam(n, cast(named("zeros", Local(n)), qubits(Lit(2)))))


def test_a_statement_variable_is_used_once():
    q = Var("q", Qubit)
    used, bound = Verifier().statement(new(), Qubit, core.PVar(q))
    assert not used and bound[q].linear
    assert Verifier(bound.get).expression(named("H", Local(q)), Qubit) == {q}
    with pytest.raises(Rejected, match="earlier statement"):
        Verifier({q: bound[q]._replace(spent=True)}.get).expression(named("H", Local(q)), Qubit)


@recursion_limit_at_least(1_000_000)
def test_a_deep_term_is_checked_to_the_bottom():
    q = Var("q", Qubit)
    term = Local(q)
    for _ in range(20_000):
        term = named("H", term)
    Verifier().expression(Lam(q, term), arrow(Qubit, Qubit))
    with pytest.raises(Rejected, match="used twice"):
        Verifier().expression(Lam(q, Pair(Local(q), term)))
