"""Unification: solving metavariables, postponing what cannot be decided yet, and backtracking."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from pq_kernel.errors import PQError
from pq_kernel.typecheck import core
from pq_kernel.typecheck.builtins import BIT, BOOL, FALSE, QUBIT, TRUE, UNIT, UNIT_VALUE, UNIVERSE
from pq_kernel.typecheck.core import Constructor, DataType, Definition, Mode, Primitive, Term, Var
from pq_kernel.typecheck.naturals import NATURAL_OPERATIONS, Arithmetic, Polynomial, add, divide, never_zero, sides
from pq_kernel.typecheck.normaliser import NOTHING, Normaliser
from pq_kernel.typecheck.traversal import abstract, arm_variables, dependencies, quote, substitute
from pq_kernel.typecheck.values import (
    Facts,
    Flex,
    Matching,
    Meta,
    Rigid,
    Value,
    VBang,
    VLam,
    VLift,
    VNat,
    VPair,
    VPi,
    VReal,
    VSigma,
    as_variable,
    is_global,
)

T = TypeVar("T")
Blame = Callable[[], PQError]
_WIRES = (QUBIT, BIT, UNIT)
_MAX_UNFOLDINGS = 2  # of stuck definitions inside one another; a recursive one would unfold for ever


class Equation(NamedTuple):
    left: Value
    right: Value
    facts: Facts
    in_type: bool
    blame: Blame


class Unifier(Normaliser):
    """Holds the metavariables of one definition or statement."""

    def __init__(self, budget: int) -> None:
        super().__init__(budget)
        self.in_type = False  # inside a type, wires are `()`
        self.ignore_sizes = False  # while sketching the type of a definition that has no signature
        self.guessing = False  # the last resort for postponed equations
        self.postponed: list[Equation] = []
        self.trail: list[Callable[[], object]] = []
        self._blame: Blame | None = None
        self._solving = True
        self._cautious = False
        self._unfoldings = 0

    def admits_numerals(self, type: Value) -> bool:
        raise NotImplementedError

    def attempt(self, action: Callable[[], T]) -> T:
        """Runs an action, and takes back what it did if it gives a false result or raises."""
        mark, postponed, count = len(self.trail), self.postponed, len(self.postponed)
        succeeded = False
        try:
            result = action()
            succeeded = bool(result)
            return result
        finally:
            if not succeeded and (len(self.trail) > mark or self.postponed is not postponed or len(postponed) > count):
                while len(self.trail) > mark:
                    self.trail.pop()()
                self.postponed = postponed[:count]
                self.epoch = object()

    def assign(self, meta: Meta, value: Value, term: Term | None = None) -> None:
        def undo() -> None:
            meta.value = meta.term = None

        meta.value, meta.term = value, term
        self.trail.append(undo)
        self.epoch = object()

    def mark(self, meta: Meta, attribute: str, value: object) -> None:
        old = getattr(meta, attribute)
        self.trail.append(lambda: setattr(meta, attribute, old))
        setattr(meta, attribute, value)

    def restrict(self, meta: Meta, stamp: int) -> None:
        if stamp < meta.stamp:
            self.mark(meta, "stamp", stamp)

    def unify(self, left: Value, right: Value, blame: Blame | None = None) -> bool:
        """Makes two values equal or changes nothing. With a `blame`, what is undecided is postponed."""
        return self._run(left, right, blame, solving=True, cautious=False)

    def suggest(self, left: Value, right: Value) -> bool:
        """Solves only what the equation forces, and forgets the rest."""
        return self._run(left, right, None, solving=True, cautious=True)

    def same(self, left: Value, right: Value) -> bool:
        return left is right or self._run(left, right, None, solving=False, cautious=False)

    def _run(self, left: Value, right: Value, blame: Blame | None, solving: bool, cautious: bool) -> bool:
        outer = self._blame, self._solving, self._cautious
        self._blame, self._solving, self._cautious = blame, solving, cautious
        try:
            return self.attempt(lambda: self._unify(left, right)) if solving else self._unify(left, right)
        finally:
            self._blame, self._solving, self._cautious = outer

    def _postpone(self, left: Value, right: Value) -> bool:
        if not self._solving or not (dependencies(quote(left))[1] or dependencies(quote(right))[1]):
            return False
        if self._blame is not None:
            self.postponed.append(Equation(left, right, self.facts, self.in_type, self._blame))
        return self._cautious or self._blame is not None

    def _unify(self, left: Value, right: Value) -> bool:
        left, right = self.resolve(left), self.resolve(right)
        if left is right or self._alike(left, right, solve=False) or self._solve_either(left, right):
            return True
        folded = isinstance(left, Rigid) and isinstance(left.head, Definition)
        if folded and self._solving and not self._cautious and self.attempt(lambda: self._alike(left, right, True)):
            return True
        return self._unify_forced(self.force(left), self.force(right))

    def _alike(self, left: Value, right: Value, solve: bool) -> bool:
        """Equality with nothing unfolded. If `solve`, arguments of a definition may be guessed from the other side."""
        left, right = self.resolve(left), self.resolve(right)
        if isinstance(left, Rigid) and isinstance(right, Rigid):
            if left.head is not right.head or len(left.spine) != len(right.spine):
                return False
            if left.spine and (_lifts(left) or (solve and _is_arithmetic(left) and not self.guessing)):
                return False
            if left.spine and not solve and isinstance(left.head, DataType | Constructor):
                return False  # compared argument by argument anyway
            return all([self._alike(a, b, solve) for a, b in zip(left.arguments, right.arguments, strict=True)])
        if isinstance(left, Flex) and isinstance(right, Flex) and left.meta is right.meta:
            return not left.spine and not right.spine
        if isinstance(left, VNat) and isinstance(right, VNat) and not left.products and not right.products:
            return left.constant == right.constant
        return left is right or (solve and self._solve_either(left, right))

    def _solve_either(self, left: Value, right: Value) -> bool:
        if not self._solving:
            return False
        if isinstance(left, Flex) and isinstance(right, Flex) and left.meta.stamp < right.meta.stamp:
            left, right = right, left
        return self._solve(left, right) or self._solve(right, left)

    def _solve(self, flex: Value, value: Value) -> bool:
        """Pattern unification: `?m x y = value`, where `x` and `y` are distinct variables that `?m` cannot see."""
        if not isinstance(flex, Flex) or flex.meta.goal is not None:
            return False
        meta = flex.meta
        binders = [(as_variable(self.resolve(argument)), mode) for argument, mode in flex.spine]
        telescope = [(var, mode) for var, mode in binders if var and mode and (var.stamp > meta.stamp or self.guessing)]
        if len(dict(telescope)) != len(binders):
            return False
        if telescope:
            value = self.eval(substitute(abstract(telescope, quote(value)), {}))
        term = self.within(quote(value), meta.stamp)
        variables, metas = dependencies(term)
        if meta in metas or any(var.stamp > meta.stamp for var in variables):
            return False
        value = self.eval(term)
        if meta.numeric and not self.admits_numerals(value):
            return False
        for other in metas:
            self.restrict(other, meta.stamp)
        if isinstance(value, Flex) and meta.reusable:
            self.mark(value.meta, "reusable", True)
        self.assign(meta, value, term)
        return True

    def within(self, term: Term, stamp: int) -> Term:
        """Unfolds the variables that are younger than `stamp`, as far as they are known."""
        while True:
            known = {v: k for v in dependencies(term)[0] if v.stamp > stamp and (k := self.known(v)) is not None}
            if not known:
                return term
            self.spend()
            term = substitute(term, known)

    def _unify_forced(self, left: Value, right: Value) -> bool:
        if isinstance(left, VNat) or isinstance(right, VNat):
            return self._unify_naturals(left, right)
        if isinstance(left, Flex) or isinstance(right, Flex):
            return self._unify_flexible(left, right)
        if isinstance(left, VPi | VSigma) and type(left) is type(right):
            assert isinstance(right, VPi | VSigma)
            if getattr(left, "mode", None) is not getattr(right, "mode", None):
                return False
            var, body = self.open(left)
            return self._unify(left.domain, right.domain) and self._unify(body, self.codomain(right, Rigid(var)))
        if isinstance(left, VBang) and isinstance(right, VBang):
            return self._unify(left.type, right.type)
        if isinstance(left, VPair) and isinstance(right, VPair):
            return self._unify(left.left, right.left) and self._unify(left.right, right.right)
        if isinstance(left, VReal) and isinstance(right, VReal):
            return left.value == right.value
        for one, other in (left, right), (right, left):
            if isinstance(one, VLam | VLift) and isinstance(other, type(one) | Rigid | Matching):
                return self._unify_by_eta(one, other)
        if isinstance(left, Rigid) and isinstance(right, Rigid) and self._unify_rigid(left, right):
            return True
        return self._unify_stuck(left, right)

    def _unify_by_eta(self, one: VLam | VLift, other: Value) -> bool:
        argument, mode = NOTHING, None
        if isinstance(one, VLam):
            bound = one.term.var
            argument, mode = Rigid(Var(bound.name, substitute(bound.type, one.env))), one.term.mode
        return self._unify(self.apply(one, argument, mode), self.apply(other, argument, mode))

    def _unify_flexible(self, left: Value, right: Value) -> bool:
        if self._alike(left, right, solve=False) or self._solve_either(left, right):
            return True
        for flex, other in (left, right), (right, left):
            if not isinstance(flex, Flex):
                continue
            if flex.spine and isinstance(other, Flex | Rigid) and other.spine and not _is_stuck(other):
                # As in Haskell, `m a = State s b` gives `m = State s` and `a = b`.
                function = Flex(flex.meta, flex.spine[:-1])
                return self._unify(function, _function_of(other)) and self._unify(flex.spine[-1][0], other.spine[-1][0])
            if flex.spine or flex.meta.goal is not None:
                return self._postpone(left, right)
        return (_is_stuck(left) or _is_stuck(right)) and self._postpone(left, right)

    def _unify_rigid(self, left: Rigid, right: Rigid) -> bool:
        if self.in_type and left.head in _WIRES and right.head in _WIRES:
            return True
        if left.head is not right.head or len(left.spine) != len(right.spine):
            return self._is_nothing(left) and self._is_nothing(right)
        if _lifts(left) or (self._cautious and _is_stuck(left)):
            return left is right
        pairs = list(zip(left.spine, right.spine, strict=True))
        if self.ignore_sizes and isinstance(left.head, DataType):
            pairs = pairs[: left.head.parameters]

        def arguments() -> bool:
            for (a, mode), (b, _) in pairs:
                if mode is Mode.FORALL:  # erased, so it cannot make a difference
                    self.attempt(lambda a=a, b=b: self._unify(a, b))  # type: ignore[misc]
                elif mode is not Mode.EVIDENCE and not self._unify(a, b):
                    return False
            return True

        return self.attempt(arguments)

    def _is_nothing(self, value: Rigid) -> bool:
        """The shape of a wire is `()`."""
        var = as_variable(value)
        type = var and self.force(self.eval(var.type))
        return value.head is UNIT_VALUE or (isinstance(type, Rigid) and type.head in _WIRES)

    def _unify_stuck(self, left: Value, right: Value) -> bool:
        if not (_is_stuck(left) or _is_stuck(right)):
            return False
        if not self._cautious and self._unfoldings < _MAX_UNFOLDINGS:
            self._unfoldings += 1
            try:
                if self.attempt(lambda: self._unify_matches(self.unfold(left), self.unfold(right))):
                    return True
            finally:
                self._unfoldings -= 1
        elif isinstance(left, Matching) and self.attempt(lambda: self._unify_matches(left, right)):
            return True
        return self._postpone(left, right)

    def _unify_matches(self, left: Value, right: Value) -> bool:
        if not (isinstance(left, Matching) and isinstance(right, Matching)) or left.spine or right.spine:
            return False
        if len(left.scrutinees) != len(right.scrutinees):
            return False
        if not all([self._unify(a, b) for a, b in zip(left.scrutinees, right.scrutinees, strict=True)]):
            return False
        var = as_variable(self.force(left.scrutinees[0]))
        if var is not None and is_global(self.force(self.eval(var.type)), BOOL):
            return self._unify_given(var, FALSE, left, right) and self._unify_given(var, TRUE, left, right)
        shapes = [[[_outline(p) for p in arm.patterns] for arm in side.term.arms] for side in (left, right)]
        if shapes[0] != shapes[1]:
            return False
        for a, b in zip(left.term.arms, right.term.arms, strict=True):
            fresh = [Rigid(Var(bound.name, UNIVERSE)) for bound in arm_variables(a)]
            first = self.eval(a.body, {**left.env, **dict(zip(arm_variables(a), fresh, strict=True))})
            second = self.eval(b.body, {**right.env, **dict(zip(arm_variables(b), fresh, strict=True))})
            if not self._unify(first, second):
                return False
        return True

    def _unify_given(self, var: Var, answer: Constructor, left: Value, right: Value) -> bool:
        with self.under(self.facts):
            self.refine(var, Rigid(answer))
            return self._unify(left, right)

    def _unify_naturals(self, left: Value, right: Value) -> bool:
        arithmetic = Arithmetic(self)
        difference = arithmetic.difference(left, right)
        if self._solve_polynomial(arithmetic, difference):
            return True
        for known in self.facts.equations:
            zero = arithmetic.difference(*known)
            if any(self._solve_polynomial(arithmetic, add(difference, zero, scale)) for scale in (1, -1)):
                return True
        return not never_zero(difference) and self._postpone(left, right)

    def _solve_polynomial(self, arithmetic: Arithmetic, difference: Polynomial) -> bool:
        if not difference or not self._solving:
            return not difference
        over, under = sides(difference)
        for one, other in (over, under), (under, over):
            lone = arithmetic.lone(one)
            quotient = divide(other, lone[0]) if lone else None
            if lone and quotient is not None and self._solve(lone[1], arithmetic.value(quotient)):
                return True
        if self._cautious or () in difference:
            return False
        if over and under and (len(over) != len(under) or (len(over) > 1 and not self.guessing)):
            return False
        # Pair the summands off in order; against an empty side, each is 0.
        firsts = [arithmetic.lone({product: c}) for product, c in (over or under).items()]
        seconds = [arithmetic.lone({product: c}) for product, c in under.items()] if over and under else None

        def pair_off() -> bool:
            for position, first in enumerate(firsts):
                second = seconds[position] if seconds else first and (first[0], VNat(0))
                if first is None or second is None or first[0] != second[0]:
                    return False
                if not (self._unify(first[1], second[1]) if seconds else self._solve(first[1], second[1])):
                    return False
            return True

        return self.attempt(pair_off)


def _lifts(value: Rigid) -> bool:
    """Two coin flips are not equal, however alike they look."""
    return isinstance(value.head, Primitive) and value.head.operation == "dynlift"


def _is_arithmetic(value: Rigid) -> bool:
    """Whether equal results may well come from unequal arguments, as with `n + m` and `m + n`."""
    head = value.head
    if isinstance(head, Primitive):
        return head.operation in NATURAL_OPERATIONS
    return isinstance(head, Definition) and head.selects is not None and head.library


def _is_stuck(value: Value) -> bool:
    return isinstance(value, Matching) or (isinstance(value, Rigid) and isinstance(value.head, Definition | Primitive))


def _function_of(value: Flex | Rigid) -> Value:
    return Flex(value.meta, value.spine[:-1]) if isinstance(value, Flex) else Rigid(value.head, value.spine[:-1])


def _outline(pattern: core.Pattern) -> object:
    match pattern:
        case core.PPair():
            return [_outline(pattern.left), _outline(pattern.right)]
        case core.PCon():
            return [pattern.constructor, *[_outline(field) for field in pattern.fields]]
        case core.PNat():
            return pattern.value
    return None
