"""`lift M`, `force M`, `box T M` and `apply(M, N)` are forms of the papers' syntax, but calls of the library here.

So are a gate that stands for its circuit, and the bit `0`. These find them, to be shown as a paper would.
"""

from __future__ import annotations

from pq_kernel.core.globals import DataType, Definition
from pq_kernel.core.terms import App, Lam, Let, Lit, Local, Match, Mode, Pair, Ref, Shape, Suspend, Term

GATE_WIRE = "%wire"  # starts the name of each input of a gate that elaboration has boxed
_FORMS = {"lift": "lift", "force": "force", "apply": "apply", "applyChan": "apply", "box": "box", "boxChan": "box"}
_FORMS["fromNat"] = "numeral"


def _call(term: Term) -> tuple[Term, list[Term]]:
    """The head, and the arguments that are written."""
    arguments = []
    while isinstance(term, App):
        arguments += [term.argument] if term.mode is Mode.EXPLICIT else []
        term = term.function
    return term, arguments[::-1]


def paper_form(term: Term) -> str:
    """Which of "lift", "force", "box", "apply", "gate" and "numeral" a term is, if it is any."""
    if not isinstance(term, App) or term.mode is not Mode.EXPLICIT:
        return ""
    head, arguments = _call(term)
    form = _FORMS.get(head.target.name.lstrip("%"), "") if isinstance(head, Ref) and head.target.library else ""
    argument_is: type[Term] = Pair if form == "apply" else Lit if form == "numeral" else Term
    if len(arguments) != 1 + (form == "box") or not isinstance(term.argument, argument_is):
        return ""
    return "gate" if form == "box" and boxed_gate(term.argument) else form


def boxed_gate(function: Term) -> Term | None:
    """The gate with its parameters, if this is the function that is boxed where a gate is used as a circuit."""
    if not (isinstance(function, Suspend) and isinstance(function.body, Lam)):
        return None
    body = function.body.body
    while isinstance(body, Let | Match):
        body = body.body if isinstance(body, Let) else body.arms[0].body if body.arms else function
    gate = body
    while isinstance(gate, App) and isinstance(gate.argument, Local) and gate.argument.var.name.startswith(GATE_WIRE):
        gate = gate.function
    return None if gate is body else gate


def renamed_type(term: Term) -> Term | None:
    """`Qubit` for `qbit`, and `List` for `list`. Were both shown, a derivation would keep converting between them."""
    target = term.target if isinstance(term, Ref) else None
    if not (isinstance(target, Definition) and target.library and target.body):
        return None
    body = _unshaped(target.body)
    if isinstance(body, Lam) and isinstance(call := _unshaped(body.body), App):
        body = call.function if getattr(_unshaped(call.argument), "var", None) is body.var else body
    return body if isinstance(body, Ref) and isinstance(body.target, DataType) else None


def _unshaped(term: Term) -> Term:
    return term.body if isinstance(term, Shape) else term
