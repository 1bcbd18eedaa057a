"""Which terms can take a step once their strict parts are values, and what each rule is called."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Term
from pq_kernel.core.builtins import SUCCESSOR, ZERO
from pq_kernel.core.match_forms import match_form
from pq_kernel.core.paper_forms import paper_form
from pq_kernel.interpret.number_primitives import ON_NUMBERS
from pq_kernel.interpret.runtime_terms import RunTimeConstant, spine, target_of

_RULES_OF_PRIMITIVES = {"boxChan": "box", "unbox": "apply", "unboxChan": "apply"}


def arity(target: core.Global) -> int | None:
    """How many arguments and forces a global waits for. None if it is a value however many it has."""
    if isinstance(target, core.GateDefinition):
        return isinstance(target.type, core.Bang) + target.parameters + len(target.inputs) + target.controlled
    if isinstance(target, core.Constructor | core.DataType | RunTimeConstant):
        return None
    count, term = 0, target.type if isinstance(target, core.Primitive) else getattr(target, "body", None)
    waiting = (core.Pi, core.Bang) if isinstance(target, core.Primitive) else (core.Lam, core.Suspend)
    while isinstance(term, waiting):
        count += not (isinstance(term, core.Pi | core.Lam) and term.mode.erased)
        term = term.type if isinstance(term, core.Bang) else term.body
    return count


def is_redex(term: Term) -> bool:
    head, eliminations = spine(term)
    if not isinstance(head, core.Ref):
        return bool(eliminations) or isinstance(term, core.Let | core.LetRec | core.Match | core.Shape | core.NoDynLift)
    if head.target is ZERO or head.target is SUCCESSOR:
        return head.target is ZERO or (isinstance(term, core.App) and isinstance(term.argument, core.Lit))
    return arity(head.target) == sum([isinstance(each, core.Force) or not each.mode.erased for each in eliminations])


def rule_name(redex: Term) -> str:
    """Empty for a step that only moves types, dictionaries or numerals about, and so changes nothing that is shown."""
    match redex:
        case core.App(function=core.Lam()):
            return "" if redex.mode.erased or redex.mode is core.Mode.INSTANCE else "app"
        case core.Force(body=core.Suspend()):
            return "force"
        case core.Let(body=core.Drop(var=var)) if var is redex.var:
            return "drop"
        case core.Let():
            return "" if redex.var.erased else "let"
        case core.LetRec():
            return "rec"
        case core.Match():
            return match_form(redex)
        case core.Shape():
            return "" if isinstance(redex.body, core.Lit | core.Ref) else "shape"
    if paper_form(redex) in ("lift", "force", "gate"):
        return ""
    match target := target_of(redex):
        case core.Definition():
            is_synonym = target.library and isinstance(target.body, core.Ref)
            return "" if target.selects or is_synonym else "def"
        case core.Constant():
            return "def"
        case core.GateDefinition():
            return "gate"
        case core.Primitive():
            operation = target.operation
            return "arithmetic" if operation in ON_NUMBERS else _RULES_OF_PRIMITIVES.get(operation, operation)
    return ""
