"""Whether a value fits a pattern."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import UNIT_VALUE
from pq_kernel.interpret.runtime_terms import as_python, components, spine


def matched(patterns: Sequence[core.Pattern], values: Sequence[Term]) -> dict[Var, Term] | None:
    """What each variable of the patterns stands for, or None if one of them does not fit."""
    bound: dict[Var, Term] = {}
    pending = list(zip(patterns, values, strict=True))
    while pending:
        match pending.pop():
            case core.PVar(var=var), value:
                bound[var] = value
            case core.PPair(left=left, right=right), value:
                pending += zip((left, right), components(value), strict=True)
            case core.PNat(value=number), value:
                if as_python(value) != number:
                    return None
            case core.PCon(fields=fields), core.Lit(value=number):
                if bool(fields) != bool(number):  # `S` has a field, and `Z` has none
                    return None
                pending += [(field, core.Lit(number - 1)) for field in fields]
            case core.PCon(constructor=constructor) as pattern, value if constructor is not UNIT_VALUE:
                head, given = spine(value)
                if not (isinstance(head, core.Ref) and head.target.name == constructor.name):
                    return None
                own = [each.argument for each in given if isinstance(each, core.App)][constructor.data.parameters :]
                pending += zip([*map(core.PVar, pattern.indices), *pattern.fields], own, strict=True)
    return bound
