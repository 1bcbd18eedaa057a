"""Whether the values of a type hold code: boxed circuits, functions or suspended computations.

This tells a command what a result is like, so it may answer that it does not know. The rules ask
`transparency.may_hold_code` instead, which must err towards yes, and counts dictionaries as code too.
"""

from __future__ import annotations

from pq_kernel.core import DataType, Term
from pq_kernel.core.builtins import TYPE
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.normalise.derived_constraints import field_types, parameter_variables
from pq_kernel.typecheck.normalise.semantic_values import (
    Matching,
    Rigid,
    VBang,
    VPi,
    VSigma,
    as_variable,
    is_boxed,
    is_global,
)
from pq_kernel.typecheck.scope import Options, Scope, Surroundings
from pq_kernel.typecheck.unify.solver import Solver


def holds_code(type: Term, scope: Scope, options: Options) -> bool | None:
    """True if the type, or a field or a type argument in it, is one of code. None if a part cannot be seen into."""
    solver = Solver(Surroundings(scope, options, prelude.everything().names, sees_variables=True))
    pending, unseen = [solver.eval(type)], False
    opened: set[object] = set()  # data types, their parameters, and matches: each is looked into once
    while pending:
        part = solver.force(pending.pop())
        if isinstance(part, VPi) and part.mode.erased:
            pending.append(solver.open(part)[1])
        elif isinstance(part, VPi | VBang) or is_boxed(part):
            return True
        elif isinstance(part, VSigma):
            pending += part.domain, solver.open(part)[1]
        elif isinstance(part, Rigid) and isinstance(data := part.head, DataType):
            parameters = parameter_variables(solver, data)
            for parameter, argument in zip(parameters, part.arguments, strict=False):
                if is_global(solver.force(solver.eval(parameter.type)), TYPE):
                    pending.append(argument)
            if data not in opened:
                opened.update((data, *parameters))
                for constructor in data.constructors:
                    pending += field_types(solver, constructor.type, [Rigid(var) for var in parameters])
        elif isinstance(match := solver.unfold(part), Matching) and not match.spine and id(match.term) not in opened:
            opened.add(id(match.term))
            pending += [solver.eval(arm.body, match.env) for arm in match.term.arms]
        elif as_variable(part) not in opened:
            unseen = True
    return None if unseen else False
