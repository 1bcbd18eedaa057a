"""What crosses between types and run time, on terms that the elaborator would never give.

Each wrong term stands beside the right one that it differs from.
"""

from functools import cache

import pytest
from support.checking import check_cell
from support.core_terms import Bool, Nat, Qubit, Unit, branch, cast, demand, for_any_type, function, let, new, nothing

from pq_kernel.core import (
    App,
    Arm,
    Bang,
    Definition,
    Drop,
    Force,
    Let,
    Lit,
    Local,
    Match,
    Mode,
    Pair,
    Pi,
    PVar,
    Ref,
    Shape,
    Sigma,
    Suspend,
    Var,
)
from pq_kernel.core.builtins import FRESH, PARAMETER, SIMPLE, UNIVERSE, arrow, call, tensor
from pq_kernel.verify.verifier import Rejected, Verifier

DECLARATIONS = """
data Tag (q : Qubit) = Tag
data Tag2 (q : Qubit) (n : Nat) = Tag2
data Phantom a = Phantom
data Indexed (b : Bool) a = Indexed (if b then a else Unit)
data Nest (f : Type -> Type) a = Nest (f a) (Nest f Qubit)
data Odd = Odd Even Qubit
data Even = None | Even Odd
Family : Bool -> Type -> Type
Family True a = a
Family False a = Unit
quiet : Nat -> Nat
quiet n = n
noisy : Nat -> Nat
noisy n = let () = discard (Init0 ()) in n
class (Parameter a) => C a
class (C a) => D a
"""
FAMILY = arrow(Unit, UNIVERSE)


@cache
def declarations():
    return check_cell(DECLARATIONS)[-1].scope.declarations


def named(name, *arguments):
    return call(Ref(declarations().type_named(name)), *arguments)


def at_type(function, type):
    return App(function, type, Mode.FORALL)


def parameter(type):
    return call(Ref(PARAMETER), type)


def assuming(constraint, body, mode=Mode.EVIDENCE):
    return function(constraint, lambda _: body, mode)


def copy(type):
    return function(type, lambda x: Pair(x, x))


def either(b, yes, no=Unit):
    return branch(b, yes, no, UNIVERSE)


def tagged(body):
    var = Var("u", Bool)
    return Sigma(var, body(Local(var)))


def given(constraint, body=copy, mode=Mode.EVIDENCE):
    """For any `a` and `b`, a term under a constraint on them."""
    return for_any_type(lambda a: function(Bool, lambda b: assuming(constraint(a, b), body(a), mode)))


def copy_in_arm(is_true):
    def arms(a, b):
        both = [let(arrow(a, tensor(a, a)), copy(a), lambda f: Drop(f.var, nothing)), nothing]
        return assuming(parameter(either(b, a)), branch(b, *(both if is_true else both[::-1]), Unit))

    return for_any_type(lambda a: function(Bool, lambda b: arms(a, b)))


def behind(result, held, lifted=True):
    """The shape of a value whose type says nothing of the code that it holds."""

    def leak(maker, x):
        return Pair(Shape(App(Force(maker), Suspend(x) if lifted else x)), x)

    maker = Bang(arrow(Bang(held) if lifted else held, result))
    return assuming(parameter(result), function(maker, lambda f: function(held, lambda x: leak(f, x))))


def given_to(family, as_shape):
    """Works a type out of a qubit, and gives the qubit back only if the type saw no more than its shape."""

    def body(q):
        return let(UNIVERSE, Shape(family(q)) if as_shape else family(q), lambda _: q if as_shape else nothing)

    return function(Qubit, body)


def holding(holder, true_type, closure_first=False):
    """`x` is used beside something that mentions it only where it is `()`."""

    def pair(b, x):
        parts = [x, holder(branch(b, nothing, x, Unit))]
        return Pair(*(parts[::-1] if closure_first else parts))

    return function(Bool, lambda b: function(either(b, true_type), lambda x: pair(b, x)))


def closure(body):
    return function(Unit, lambda _: body)


def dictionary(type):
    """The dictionary of `D`, from one of `C` that was made who knows how."""
    constructor = Ref(declarations().names["D"].constructors[0])
    return function(named("C", type), lambda c: App(at_type(constructor, type), c))


def passing(type):
    return function(
        named("D", type), lambda d: App(assuming(named("D", type), nothing, Mode.INSTANCE), d, Mode.INSTANCE)
    )


def boxed_at(size):
    return App(named("box"), size(named("Vec", Qubit, named("noisy", Lit(1)))))


def running_under(type):
    body = let(type, new() if type is Qubit else Lit(1), lambda x: App(function(type, lambda _: nothing), x))
    return ignoring(assuming(parameter(Qubit), body), Pi(Var("_", parameter(Qubit)), Unit, Mode.EVIDENCE))


def ignoring(term, type):
    """Unlike a `let`, a match does not tell its scrutinee what type is wanted."""
    return Match([term], [Arm([PVar(Var("_", type))], nothing, None)], Unit)


def synonym(body):
    definition = Definition("K")
    definition.type, definition.body = UNIVERSE, body
    return Ref(definition)


def erased_let(erased):
    var = Var("r", Qubit, erased=erased)
    return function(Qubit, lambda q: Let(var, q, Local(var)))


def dropping_family(type):
    return function(type, lambda x: ignoring(closure(Drop(x.var, Unit)), FAMILY))


# Each case: the kind of fault, a function that builds a term, and its arguments for the right term and the wrong one.
CASES = {
    # Run time to types.
    "a qubit given to a family": ("linearity",
        lambda shape: function(arrow(Qubit, UNIVERSE), lambda g: given_to(lambda q: App(g, q), shape)), True, False),
    "a qubit given to a data type": ("linearity",
        lambda shape: given_to(lambda q: named("Tag", q), shape), True, False),
    "a qubit given to part of a data type": ("linearity",
        lambda wrap: function(Qubit, lambda q: wrap(named("Tag2", q), q)),
        lambda t, q: Pair(Shape(t), q), lambda t, q: t),
    "a new qubit given to a data type": ("erasure", lambda wrap: wrap(named("Tag", new())), Shape, lambda t: t),
    "a new qubit given to a family": ("linearity",
        lambda wrap: wrap(App(cast(function(Qubit, lambda _: Nat), arrow(Qubit, UNIVERSE)), new())),
        Shape, lambda t: t),
    "an unannotated function to types that holds a wire": ("linearity", dropping_family, Nat, Qubit),
    "gates in the type of a box": ("erasure", boxed_at, Shape, lambda t: t),
    "gates in one half of a pair type": ("erasure", lambda wrap: boxed_at(lambda t: tensor(Qubit, wrap(t))),
        Shape, lambda t: t),
    "gates before the type of a box": ("erasure",
        lambda name: App(named("box"), let(Nat, named(name, Lit(1)), lambda _: Qubit)), "quiet", "noisy"),
    "gates in a family that was passed in": ("erasure",
        lambda wrap: function(arrow(Nat, UNIVERSE), lambda g: App(named("box"), wrap(App(g, Lit(1))))),
        Shape, lambda t: t),
    # Types to run time.
    "a wire inside a family": ("linearity",
        lambda wrap: function(Qubit, lambda q: Pair(Shape(cast(closure(wrap(Drop(q.var, Unit))), FAMILY)), q)),
        Shape, lambda t: t),
    "a wire under a bang inside data": ("linearity",
        lambda t: function(t, lambda x: Pair(Shape(App(at_type(named("Just"), Bang(t)), Suspend(x))), x)), Nat, Qubit),
    "a wire behind a type variable": ("linearity", lambda t: for_any_type(lambda a: behind(a, t)), Nat, Qubit),
    "a lifted wire where the wire itself would do": ("linearity",
        lambda lifted: for_any_type(lambda a: behind(a, Qubit, lifted)), False, True),
    "a wire behind a variable in data": ("linearity", lambda t: for_any_type(lambda a: behind(named("List", a), t)),
        Nat, Qubit),
    "a wire behind a branch": ("linearity", lambda t: function(Bool, lambda b: behind(either(b, Bang(Qubit)), t)),
        Nat, Qubit),
    "a wire that only a type saw being bound": ("erasure", erased_let, False, True),
    "a synonym of a kind for a type variable": ("type", lambda t: at_type(named("id"), synonym(t)), Nat, UNIVERSE),
    "a variable for a kind for a type variable": ("type", lambda t: let(UNIVERSE, t, lambda k: at_type(named("id"), k)),
        Nat, UNIVERSE),
    # Assumptions.
    "assumed of a branch": ("linearity", given, lambda a, b: parameter(tensor(a, Unit)),
        lambda a, b: parameter(either(b, a))),
    "assumed of a branch to a qubit": ("linearity",
        lambda t: given(lambda a, b: parameter(either(b, Qubit)), lambda a: copy(t)), Unit, Qubit),
    "assumed of the other arm": ("linearity", copy_in_arm, True, False),
    "assumed of both arms at once": ("linearity", lambda no: given(lambda a, b: parameter(either(b, a, no(a)))),
        lambda a: named("List", a), lambda a: Nat),
    "assumed of a branch on a variable that is not its own": ("linearity",
        lambda own: given(lambda a, b: parameter(tagged(lambda u: either(u if own else b, a)))), True, False),
    "assumed of a family": ("linearity", given, lambda a, b: parameter(named("Family", named("True"), a)),
        lambda a, b: parameter(named("Family", b, a))),
    "assumed of a phantom": ("linearity", given, lambda a, b: parameter(named("List", a)),
        lambda a, b: parameter(named("Phantom", a))),
    "assumed of data with an index": ("linearity", given, lambda a, b: parameter(named("Indexed", named("True"), a)),
        lambda a, b: parameter(named("Indexed", b, a))),
    "assumed of a branch by a class": ("linearity", lambda t: given(t, mode=Mode.INSTANCE),
        lambda a, b: named("Eq", a), lambda a, b: named("Eq", either(b, a))),
    "Simple assumed of a branch": ("evidence",
        lambda t: given(lambda a, b: call(Ref(SIMPLE), t(a, b)), lambda a: demand(call(Ref(SIMPLE), a))),
        lambda a, b: tensor(a, Qubit), lambda a, b: either(b, a)),
    "assumed at one argument and needed at another": ("linearity",
        lambda t: function(arrow(UNIVERSE, UNIVERSE),
            lambda f: given(lambda a, b: parameter(App(f, a)), lambda a: copy(t(f, a)))),
        App, lambda f, a: named("Nest", f, a)),
    "hoped of a type that then fails": ("linearity", lambda t: copy(tensor(named("Phantom", named("Odd")), t())),
        lambda: Nat, lambda: named("Even")),
    "code that runs under a false assumption": ("evidence", running_under, Nat, Qubit),
    # Evidence.
    "a superclass of a superclass": ("evidence", dictionary, Nat, Qubit),
    "a dictionary that cannot exist": ("evidence", passing, Nat, Qubit),
    # Closures.
    "a closure that holds a wire it will not use": ("linearity", lambda t: holding(closure, t), Nat, Qubit),
    "such a closure made first": ("linearity", lambda t: holding(closure, t, closure_first=True), Nat, Qubit),
    "such a closure inside another": ("linearity", lambda t: holding(lambda e: closure(closure(e)), t), Nat, Qubit),
    "a lift that holds a wire it will not use": ("linearity", lambda t: holding(Suspend, t), Nat, Qubit),
    "a closure in place of a match": ("linearity", lambda holder: holding(holder, Qubit), lambda e: e, closure),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_only_the_right_term_passes(case):
    kind, build, right, wrong = CASES[case]
    Verifier(affine=True).expression(build(right))
    with pytest.raises(Rejected) as rejection:
        Verifier(affine=True).expression(build(wrong))
    assert rejection.value.kind == kind, rejection.value


def test_nothing_is_dropped_unless_affine_is_on():
    term = function(Qubit, lambda q: Drop(q.var, nothing))
    Verifier(affine=True).expression(term)
    with pytest.raises(Rejected, match="affine"):
        Verifier().expression(term)


def spoilt(text, spoil):
    """The verdict on a data type that has passed, once it has been changed."""
    data, *constructors = check_cell(text)[-1].declared
    spoil(data)
    for target in data, *constructors:
        Verifier.passed.remove(target)
    with pytest.raises(Rejected) as rejection:
        Verifier().declarations([data])
    return str(rejection.value)


def test_a_maker_adds_no_gates():
    def spoil(data):
        noise = let(Nat, named("noisy", Lit(1)), lambda _: Qubit)
        data.maker.body.arms[0].body.argument = App(Ref(FRESH), noise)

    assert "touch the circuit" in spoilt("simple W : Nat -> Type where\n  W n = MkW Qubit", spoil)


def test_a_simple_type_has_one_shape():
    def spoil(data):
        data.sort = "simple"

    assert "same index" in spoilt("data Wires = One Qubit | Two Qubit Qubit", spoil)


def test_a_match_gives_back_every_field():
    def spoil(data):
        data.constructors[0].arity = 1

    assert "fields" in spoilt("data Two = Two Qubit Qubit", spoil)


def test_two_functions_in_a_type_differ_by_their_gates_and_the_order_of_their_wires():
    def convert(wires, found, wanted):
        family = arrow(Bang(arrow(wires, wires)), UNIVERSE)
        found, wanted = Suspend(function(wires, found)), Suspend(function(wires, wanted))
        return function(family, lambda p: function(App(p, found), lambda v: cast(v, App(p, wanted))), Mode.FORALL)

    def flip(q):
        return named("X", q)

    def swap(pair):
        return call(at_type(at_type(named("swap"), Qubit), Qubit), pair)

    pair = tensor(Qubit, Qubit)
    for wires, changed in (Qubit, flip), (pair, swap):
        Verifier().expression(convert(wires, changed, changed))
        with pytest.raises(Rejected, match="expected"):
            Verifier().expression(convert(wires, changed, lambda same: same))
