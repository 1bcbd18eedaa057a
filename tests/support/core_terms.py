"""Shorthands for building core terms by hand."""

from pq_kernel.core import App, Arm, Lam, Let, Local, Match, Mode, PCon, Ref, Var
from pq_kernel.core.builtins import BOOL, DERIVED, FALSE, NAT, QUBIT, TRUE, UNIT, UNIT_VALUE, UNIVERSE, call
from pq_kernel.typecheck import prelude

Qubit, Nat, Bool, Unit, nothing = Ref(QUBIT), Ref(NAT), Ref(BOOL), Ref(UNIT), Ref(UNIT_VALUE)


def named(name, *arguments):
    return call(Ref(prelude.everything().names[name]), *arguments)


def function(type, body, mode=Mode.EXPLICIT):
    var = Var("x", type)
    return Lam(var, body(Local(var)), mode)


def let(type, value, body):
    var = Var("y", type)
    return Let(var, value, body(Local(var)))


def branch(condition, yes, no, type):
    return Match([condition], [Arm([PCon(TRUE, [], [])], yes, None), Arm([PCon(FALSE, [], [])], no, None)], type)


def qubits(length):
    return named("Vec", Qubit, length)


def cast(value, type):
    return let(type, value, lambda same: same)


def derived(type):
    return App(Ref(DERIVED), type, Mode.FORALL)


def demand(constraint, claimed=None):
    return App(function(constraint, lambda _: nothing, Mode.EVIDENCE), derived(claimed or constraint), Mode.EVIDENCE)


def new():
    return named("Init0", nothing)


def for_any_type(body):
    return function(UNIVERSE, body, Mode.FORALL)
