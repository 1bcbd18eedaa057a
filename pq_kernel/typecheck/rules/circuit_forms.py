"""Gates, circuits and channels, each where another is written: the papers do not all tell them apart."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Definition, GateDefinition, Global, Ref, Suspend, Term, Var
from pq_kernel.core.builtins import CIRC, QCHAN, SUCCESSOR, TYPE, ZERO, arrow, call, tensor
from pq_kernel.core.paper_forms import GATE_WIRE
from pq_kernel.syntax import surface
from pq_kernel.syntax.vocabulary import BIT_LOGIC
from pq_kernel.typecheck.normalise.lifted_types import binds_lift
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Thunk, Value, VBang, VPi, VSigma, is_boxed, is_global
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.rules import coercions, names

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

_FOR_CHANNELS = {"apply": "applyChan", "unbox": "unboxChan", "box": "boxChan"}


def gate_as_circuit(el: Elaborator, expr: surface.Expr, goal: Value) -> surface.Expr | None:
    """In Proto-Quipper-M a gate is a circuit. Where one is wanted, `CPhase t` is `box _ (uncurry (CPhase t))`."""
    if not (el.strict and is_boxed(goal)):
        return None
    span, (head, arguments) = (
        expr.span,
        (expr.function, expr.arguments) if isinstance(expr, surface.Apply) else (expr, []),
    )
    gate = _gate_named(el, head)
    if gate is None or getattr(gate, "controlled", False) or len(arguments) != getattr(gate, "parameters", 0):
        return None
    domains = _domains(el, gate)
    parameter_types, wire_types = domains[: len(arguments)], domains[len(arguments) :]
    parameters = [surface.Name(argument.span, f"%parameter{i}") for i, argument in enumerate(arguments)]
    wires = [surface.Name(span, f"{GATE_WIRE}{i}") for i in range(len(wire_types))]
    patterns: list[surface.Pattern] = [surface.VariablePattern(span, name.text) for name in wires]
    pattern = patterns[0] if len(patterns) == 1 else surface.TuplePattern(span, patterns)
    function = surface.Lambda(
        span, [pattern], surface.Apply(span, names.Resolved(head.span, gate.name, gate), [*parameters, *wires])
    )
    inputs = names.Elaborated(span, tensor(*wire_types), Rigid(TYPE))
    boxed = surface.Apply(
        span, names.builtin(el, "box" if is_global(goal, CIRC) else "boxChan", span), [inputs, function]
    )
    bindings: list[surface.Binding | surface.Definition] = [
        surface.Binding(
            span,
            surface.VariablePattern(name.span, name.text),
            names.Elaborated(argument.span, *el.elaborate(argument, el.solver.eval(type))),
        )
        for name, argument, type in zip(parameters, arguments, parameter_types, strict=False)
    ]
    return surface.Let(span, bindings, boxed) if bindings else boxed


def _gate_named(el: Elaborator, name: surface.Expr) -> Global | None:
    """By its own name, or by one that `hadamard = H` has given it. `BAnd` and its kin count as gates."""
    target = names.find(el, name) if isinstance(name, surface.Name) else None
    if isinstance(target, Global) and target in (ZERO, SUCCESSOR):
        target = el.surroundings.prelude[f"{target.name} gate"]
    value = target.body if isinstance(target, Definition) else None
    if isinstance(target, Var) and isinstance(target.definition, Thunk):
        value = target.definition.term
    value = value.body if isinstance(value, Suspend) else value
    target = value.target if isinstance(value, Ref) else target
    if isinstance(target, Definition) and target.library and target.name in BIT_LOGIC:
        return target
    return target if isinstance(target, GateDefinition) else None


def _domains(el: Elaborator, gate: Global) -> list[Term]:
    found, type = [], el.solver.eval(gate.type)
    while isinstance(type := el.solver.force(type), VPi):
        found.append(quote(type.domain))
        type = el.solver.open(type)[1]
    return found


def for_channels(el: Elaborator, name: surface.Name) -> surface.Name | None:
    """The twin of `apply`, `unbox` or `box` that works on channels, if this is the prelude's name of one of them."""
    own = names.library_name(el, name) or ""
    if not el.strict or own not in _FOR_CHANNELS or names.find(el, name) is not el.surroundings.prelude.get(own):
        return None
    return names.builtin(el, _FOR_CHANNELS[own], name.span)


def applies_a_channel(el: Elaborator, argument: surface.Expr) -> bool:
    """Whether the argument of `apply` is a pair whose first part is plainly a channel."""
    pair = el.nest(argument)
    if not isinstance(pair, surface.Tuple) or len(pair.items) != 2:
        return False
    first = pair.items[0]

    def is_channel() -> bool:
        type = el.whnf(coercions.expose(el, *el.infer(first), first.span)[1])
        if is_boxed(type):
            el.on_channel[pair.span] = is_global(type, QCHAN)
        return is_global(type, QCHAN)

    return el.on_channel[pair.span] if pair.span in el.on_channel else el.solver.would_succeed(is_channel)


def branches(el: Elaborator, type: Value) -> bool:
    """Whether a boxed type's result is a lifted type, which Proto-Quipper-K writes `Circ(T, u {A} {B})`."""
    type = el.whnf(type)
    return isinstance(type, Rigid) and is_boxed(type) and len(type.spine) == 2 and _holds_lift(el, type.arguments[1])


def _holds_lift(el: Elaborator, type: Value) -> bool:
    type = el.whnf(type)
    if not isinstance(type, VSigma):
        return False
    if type.term.dependent:
        return binds_lift(el.solver, type)
    return _holds_lift(el, type.domain) or _holds_lift(el, el.solver.codomain(type))


def as_channel_type(el: Elaborator, type: Term) -> Term:
    """`Circ(T, u {A} {B})` has a tree of results, so it is a `QChan`."""
    value = el.solver.eval(type)
    if not (el.strict and is_global(value, CIRC) and isinstance(value, Rigid) and branches(el, value)):
        return type
    return call(Ref(QCHAN), *map(embed, value.arguments))


def on_either(el: Elaborator, name: surface.Name, twin: surface.Name) -> Typed:
    """`apply` or `unbox` as a value. Whether it is for circuits or channels waits for its type, as with `Z` and `S`."""
    solver = el.solver
    boxed, wires, result = solver.fresh(), embed(solver.fresh()), embed(solver.fresh())
    if names.library_name(el, name) == "apply":
        type = solver.eval(arrow(tensor(embed(boxed), wires), result))
    else:
        type = solver.eval(arrow(embed(boxed), embed(VBang(solver.eval(arrow(wires, result))))))

    def choose() -> Term:
        chosen = twin if is_global(solver.force(boxed), QCHAN) else name
        return coercions.rule_conversion(el, *names.lookup(el, chosen, None, applied=False), type, name.span)

    return solver.want(type, name.span, choose, boxed), type
