"""`A <: B`, Table 1.1 of the quantum lambda calculus: a `!` may be forgotten, at any depth of pairs, sums and lists."""

from __future__ import annotations

from pq_kernel.core import App, Force, Lam, Local, Mode, Ref, Suspend, Term, Var
from pq_kernel.core.builtins import PARAMETER, call
from pq_kernel.typecheck.decoration.decorated_types import ALWAYS, Decorated, NoDecoration, TypeReader
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.semantic_values import Rigid, constraint_on
from pq_kernel.typecheck.unify.constraints import derived

_MAPS = {"Either": "mapEither", "Maybe": "mapMaybe", "List": "mapList", "Vec": "map"}


def constrain(types: TypeReader, sub: Decorated, sup: Decorated) -> None:
    sup.flag.implies(sub.flag)
    if any([type.form == "leaf" and type.flag is ALWAYS for type in (sub, sup)]):
        constrain(types, types.plain(sub), types.plain(sup))
        return
    if sub.form != sup.form or sub.data is not sup.data:
        return
    for position, (one, other) in enumerate(zip(sub.parts, sup.parts, strict=True)):
        is_argument = sub.form == "function" and position == 0
        if not is_argument:
            constrain(types, one, other)
        if is_argument or (sub.form == "data" and not _map_for(types, sub)):
            constrain(types, other, one)


def _map_for(types: TypeReader, type: Decorated) -> str | None:
    data = type.data
    return _MAPS.get(data.name) if data and types.solver.surroundings.prelude.get(data.name) is data else None


def coerced(types: TypeReader, term: Term, sub: Decorated, sup: Decorated) -> Term:
    """A term of one type as a term of the other, once the flags are settled. It is still worked out just once."""
    if types.same(sub, sup):
        return term
    if not (sub.flag.on or sup.flag.on):
        return _coerced_parts(types, term, sub, sup)
    plain, goal = types.plain(sub), types.plain(sup)
    if not sup.flag.on:
        return coerced(types, Force(term), plain, goal)
    if sub.flag.on:
        return call(_at(types, "mapBang", plain, goal), _coercion(types, plain, goal), term)
    type = types.solver.eval(types.written(goal))
    if not is_parameter(types.solver, type):
        raise NoDecoration
    reusable = App(_at(types, "asReusable", goal), derived(constraint_on(PARAMETER, type)), Mode.EVIDENCE)
    return App(reusable, coerced(types, term, plain, goal))


def _coerced_parts(types: TypeReader, term: Term, sub: Decorated, sup: Decorated) -> Term:
    name = _map_for(types, sub) if sub.form == "data" else {"function": "mapFunction", "pair": "mapPair"}.get(sub.form)
    if name is None or sub.form != sup.form or sub.data is not sup.data:
        raise NoDecoration
    pairs = list(zip(sub.parts, sup.parts, strict=True))
    if sub.form == "function":
        pairs[0] = sup.parts[0], sub.parts[0]
    function = _at(types, name, *[type for pair in pairs for type in pair])
    if name == "map" and isinstance(sub.value, Rigid):
        function = App(function, types.without_stand_ins(sub.value.arguments[-1]), Mode.FORALL)
    return call(function, *[_coercion(types, *pair) for pair in pairs], term)


def _at(types: TypeReader, name: str, *arguments: Decorated) -> Term:
    term: Term = Ref(types.solver.surroundings.prelude[name])
    for argument in arguments:
        term = App(term, types.written(argument), Mode.FORALL)
    return term


def _coercion(types: TypeReader, sub: Decorated, sup: Decorated) -> Term:
    var = Var("%part", types.written(sub))
    return Suspend(Lam(var, coerced(types, Local(var), sub, sup)))
