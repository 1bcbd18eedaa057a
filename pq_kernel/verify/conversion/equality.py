"""When two types, or two shapes inside types, are the same."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core.builtins import BOOL
from pq_kernel.verify.conversion.domain import (
    ERASED,
    NOTHING,
    RUN,
    BinderType,
    Both,
    Branching,
    Closure,
    Natural,
    Neutral,
    Real,
    Reusable,
    Spine,
    Value,
    as_data,
    fresh,
)
from pq_kernel.verify.conversion.reduction import SHAPELESS, Reducer, bound_by
from pq_kernel.verify.conversion.semiring import Semiring

_MAX_OPENED = 3  # stuck definitions inside one another; a recursive one has no end


class Comparer(Reducer):
    _opened = 0

    def equal(self, left: Value, right: Value) -> bool:
        if left is right:
            return True
        self.spend()
        if type(left) is Neutral and type(right) is Neutral and left.head is right.head:
            if type(left.head) is core.DataType:
                return self._same_spine(left.spine, right.spine)
            if not left.spine and not right.spine:
                return True
        left, right = self.substitute(left), self.substitute(right)
        if left is right or (_is_call(left) and self._same_call(left, right)):
            return True
        return self._same_form(self.reduce(left), self.reduce(right))

    def _same_form(self, left: Value, right: Value) -> bool:
        match left, right:
            case (Natural(), _) | (_, Natural()):
                return self._same_natural(left, right)
            case BinderType() as one, BinderType() as other:
                argument = fresh(one.domain)
                alike = one.mode is other.mode and self.equal(one.domain, other.domain)
                return alike and self.equal(one.codomain(argument), other.codomain(argument))
            case Both() as pair, Both() as twin:
                return self.equal(pair.left, twin.left) and self.equal(pair.right, twin.right)
            case Reusable(type=inner), Reusable(type=other_inner):
                return self.equal(inner, other_inner)
            case Real(number=number), Real(number=other_number):
                return number == other_number
            case (Closure() as closure, _) | (_, Closure() as closure):
                probe = self._probe(closure)
                return self._same_result(self.apply(left, probe), self.apply(right, probe))
        if self.facts.stage > RUN and as_data(left) in SHAPELESS and as_data(right) in SHAPELESS:
            return True
        if self._same_call(left, right) or self._same_when_stuck(left, right):
            return True
        return bool(self.facts.equations) and not as_data(left) and self._same_natural(left, right)

    def _same_result(self, left: Value, right: Value) -> bool:
        """A type sees only the shapes of its parts. Any other result may be boxed and run, which shows its gates."""
        is_type = any([isinstance(side, BinderType | Reusable) or as_data(side) for side in (left, right)])
        with self.under(self.facts if is_type or self.facts.in_code else self.facts._replace(in_code=True)):
            return self.equal(left, right)

    def _probe(self, closure: Closure) -> Spine:
        if isinstance(closure.term, core.Suspend):
            return ((NOTHING, None),)
        return ((fresh(self.eval(closure.term.var.type, closure.env)), closure.term.mode),)

    def _same_call(self, left: Value, right: Value) -> bool:
        if not (isinstance(left, Neutral) and isinstance(right, Neutral)) or left.head is not right.head:
            return False
        flips_a_coin = isinstance(left.head, core.Primitive) and left.head.operation == "dynlift" and left.spine
        return not flips_a_coin and self._same_spine(left.spine, right.spine)

    def _same_spine(self, left: Spine, right: Spine) -> bool:
        if len(left) != len(right):
            return False
        for (one, mode), (other, _) in zip(left, right, strict=True):
            if one is not other and mode not in ERASED and not self.equal(one, other):
                return False
        return True

    def _same_natural(self, left: Value, right: Value) -> bool:
        equations = self.facts.equations
        with self.under(self.facts._replace(equations=()) if equations else self.facts):  # or factors would ask again
            ring = Semiring(self)
            return ring.vanishes(ring.minus(left, right), equations)

    def _same_when_stuck(self, left: Value, right: Value) -> bool:
        if not (_is_call(left) or _is_call(right)):
            return self._same_branches(left, right)
        if self._opened == _MAX_OPENED:
            return False
        self._opened += 1
        try:
            return self._same_branches(self.unfold(left), self.unfold(right))
        finally:
            self._opened -= 1

    def _same_branches(self, left: Value, right: Value) -> bool:
        for side in left, right:
            if atom := self.deciding_boolean(side):
                for answer in BOOL.constructors:
                    with self.under(self.facts):
                        self.refine(atom, Neutral(answer))
                        if not self.equal(left, right):
                            return False
                return True
        if not (isinstance(left, Branching) and isinstance(right, Branching)):
            return False
        if [_skeleton(arm.patterns) for arm in left.term.arms] != [_skeleton(arm.patterns) for arm in right.term.arms]:
            return False
        alike = [self.equal(one, other) for one, other in zip(left.scrutinees, right.scrutinees, strict=True)]
        if not (all(alike) and self._same_spine(left.spine, right.spine)):
            return False
        for one, other in zip(left.term.arms, right.term.arms, strict=True):
            ours, theirs = left.env, right.env
            for var, counterpart in zip(bound_by(one.patterns), bound_by(other.patterns), strict=True):
                shared = fresh(self.eval(var.type, ours))
                ours, theirs = (var, shared, ours), (counterpart, shared, theirs)
            if not self.equal(self.eval(one.body, ours), self.eval(other.body, theirs)):
                return False
        return True


def _is_call(value: Value) -> bool:
    return isinstance(value, Neutral) and isinstance(value.head, core.Definition)


def _skeleton(patterns: list[core.Pattern]) -> list[object]:
    def one(pattern: core.Pattern) -> object:
        if isinstance(pattern, core.PCon):
            return pattern.constructor, _skeleton(pattern.fields)
        if isinstance(pattern, core.PPair):
            return _skeleton([pattern.left, pattern.right])
        return pattern.value if isinstance(pattern, core.PNat) else None

    return [one(pattern) for pattern in patterns]
