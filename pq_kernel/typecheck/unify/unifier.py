"""Unification: comparing two values, and postponing what cannot be decided yet."""

from __future__ import annotations

from contextlib import nullcontext
from functools import partial

from pq_kernel import core
from pq_kernel.core import Constructor, DataType, Definition, Mode, Primitive, Var
from pq_kernel.core.builtins import BIT, BOOL, FALSE, QUBIT, TRUE, UNIT, UNIT_VALUE, UNIVERSE
from pq_kernel.typecheck.normalise.polynomials import NATURAL_OPERATIONS
from pq_kernel.typecheck.normalise.semantic_values import (
    NOTHING,
    Flex,
    Matching,
    Meta,
    Rigid,
    Value,
    VBang,
    VLam,
    VNat,
    VPair,
    VPi,
    VReal,
    VSigma,
    VSuspend,
    as_variable,
    is_global,
)
from pq_kernel.typecheck.normalise.substitution import quote, substitute
from pq_kernel.typecheck.normalise.telescopes import abstract
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, unsolved_metas
from pq_kernel.typecheck.unify import arm_typing, size_equations
from pq_kernel.typecheck.unify.metavariables import Blame, Equation, MetaStore

_WIRES = (QUBIT, BIT, UNIT)
_MAX_UNFOLDINGS = 2  # of stuck definitions inside one another; a recursive one would unfold for ever


class Unifier(MetaStore):
    def __init__(self, budget: int) -> None:
        super().__init__(budget)
        self.in_type = False  # inside a type, wires are `()`
        self.ignore_sizes = False  # while sketching the type of a definition that has no signature
        self._blame: Blame | None = None
        self.solving = True  # false in `same`
        self.cautious = False  # true in `suggest`
        self._ignores_bangs = False
        self._unfoldings = 0

    def unify(self, left: Value, right: Value, blame: Blame | None = None) -> bool:
        """Makes two values equal or changes nothing. With a `blame`, what is undecided is postponed."""
        return self._run(left, right, blame, solving=True, cautious=False)

    def unify_but_for_bangs(self, left: Value, right: Value) -> bool:
        """For the decoration of types, which then puts right where `!` stands."""
        self._ignores_bangs = True
        try:
            return self.unify(left, right)
        finally:
            self._ignores_bangs = False

    def suggest(self, left: Value, right: Value) -> bool:
        """Solves only what the equation forces, and forgets the rest."""
        return self._run(left, right, None, solving=True, cautious=True)

    def same(self, left: Value, right: Value, in_type: bool = False) -> bool:
        """A wire is `Unit` only if `in_type` says so, since what this decides is remembered, and used outside too."""
        if left is right:
            return True
        outer, self.in_type = self.in_type, in_type
        try:
            return self._run(left, right, None, solving=False, cautious=False)
        finally:
            self.in_type = outer

    def needs_arm(self, meta: Meta, value: Value) -> bool:
        needs = bool(meta.type and meta.facts and arm_typing.needs_arm(self, value, meta.type, meta.facts))
        self.kept_in_arm += needs
        return needs

    def _run(self, left: Value, right: Value, blame: Blame | None, solving: bool, cautious: bool) -> bool:
        outer = self._blame, self.solving, self.cautious
        self._blame, self.solving, self.cautious = blame, solving, cautious
        try:
            return self.attempt(lambda: self.compare(left, right)) if solving else self.compare(left, right)
        finally:
            self._blame, self.solving, self.cautious = outer

    def postpone(self, left: Value, right: Value) -> bool:
        """Whether an undecided equation may stand for now: only if it has unknowns, and can be retried or forgotten."""
        if not self.solving or not (unsolved_metas(quote(left)) or unsolved_metas(quote(right))):
            return False
        if self._blame is not None:
            self.postponed.append(Equation(left, right, self.facts, self.in_type, self._blame))
        return self.cautious or self._blame is not None

    def compare(self, left: Value, right: Value) -> bool:
        """One step of the `unify`, `suggest` or `same` that is under way."""
        left, right = self.resolve(left), self.resolve(right)
        if left is right or self._alike(left, right, solve=False) or self._solve_either(left, right):
            return True
        folded = isinstance(left, Rigid) and isinstance(left.head, Definition)
        if folded and self.solving and not self.cautious and self.attempt(lambda: self._alike(left, right, solve=True)):
            return True
        return self._unify_forced(self.force(left), self.force(right))

    def _alike(self, left: Value, right: Value, solve: bool) -> bool:
        """Equality with nothing unfolded. If `solve`, a definition's arguments may be guessed."""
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
        if not self.solving:
            return False
        if isinstance(left, Flex) and isinstance(right, Flex) and left.meta.stamp < right.meta.stamp:
            left, right = right, left
        return self.solve(left, right) or self.solve(right, left)

    def _unify_forced(self, left: Value, right: Value) -> bool:
        if self._ignores_bangs and self.solving and isinstance(left, VBang) != isinstance(right, VBang):
            return self.compare(*[side.type if isinstance(side, VBang) else side for side in (left, right)])
        if isinstance(left, VNat) or isinstance(right, VNat):
            return size_equations.unify(self, left, right)
        if isinstance(left, Flex) or isinstance(right, Flex):
            return self._unify_flexible(left, right)
        if isinstance(left, VPi) and isinstance(right, VPi):
            return left.mode is right.mode and self._unify_binders(left, right)
        if isinstance(left, VSigma) and isinstance(right, VSigma):
            return self._unify_binders(left, right)
        if isinstance(left, VBang) and isinstance(right, VBang):
            return self.compare(left.type, right.type)
        if isinstance(left, VPair) and isinstance(right, VPair):
            return self.compare(left.left, right.left) and self.compare(left.right, right.right)
        if isinstance(left, VReal) and isinstance(right, VReal):
            return left.value == right.value
        for one, other in (left, right), (right, left):
            if isinstance(one, VLam | VSuspend) and isinstance(other, type(one) | Rigid | Matching):
                return self._unify_by_eta(one, other)
        if isinstance(left, Rigid) and isinstance(right, Rigid) and self._unify_rigid(left, right):
            return True
        return self._unify_stuck(left, right)

    def _unify_binders(self, left: VPi | VSigma, right: VPi | VSigma) -> bool:
        var, body = self.open(left)
        return self.compare(left.domain, right.domain) and self.compare(body, self.codomain(right, Rigid(var)))

    def _unify_by_eta(self, one: VLam | VSuspend, other: Value) -> bool:
        argument, mode = NOTHING, None
        if isinstance(one, VLam):
            bound = one.term.var
            argument, mode = Rigid(Var(bound.name, substitute(bound.type, one.env))), one.term.mode
        left, right = self.apply(one, argument, mode), self.apply(other, argument, mode)
        with nullcontext() if _is_type(self.resolve(left)) or _is_type(self.resolve(right)) else self.comparing_code():
            return self.compare(left, right)

    def _unify_flexible(self, left: Value, right: Value) -> bool:
        if self._alike(left, right, solve=False) or self._solve_either(left, right):
            return True
        for flex, other in (left, right), (right, left):
            if not isinstance(flex, Flex):
                continue
            if flex.spine and isinstance(other, Flex | Rigid) and other.spine and not _is_stuck(other):
                if not self._take_alike(_function_of(flex), _function_of(other)):
                    return self._solve_as_constant(flex, other)
                # As in Haskell, `m a = State s b` gives `m = State s` and `a = b`.
                same_function = self.compare(_function_of(flex), _function_of(other))
                return same_function and self.compare(flex.spine[-1][0], other.spine[-1][0])
            if flex.spine or flex.meta.goal is not None:
                return self.postpone(left, right)
        return (_is_stuck(left) or _is_stuck(right)) and self.postpone(left, right)

    def _take_alike(self, left: Value, right: Value) -> bool:
        """Whether two functions take the same type of argument, as `Maybe` and `Vec a` do not."""
        one, other = self.type_of(left), self.type_of(right)
        if isinstance(one, VPi) and isinstance(other, VPi):
            return one.mode is other.mode and self.attempt(lambda: self.compare(one.domain, other.domain))
        return True

    def _solve_as_constant(self, flex: Flex, value: Value) -> bool:
        """`f a = Vec Qubit 2`, where `a` is a type, holds if `f` ignores its argument."""
        telescope, type = [], flex.meta.type
        for _ in flex.spine:
            if not (type and isinstance(type := self.force(type), VPi)):
                return False
            mode, (var, type) = type.mode, self.open(type)
            telescope.append((var, mode))
        own = self.type_of(value)
        if own and type and not self.same(own, type):
            return False
        return self.solving and self.solve(Flex(flex.meta), self.eval(abstract(telescope, quote(value))))

    def _unify_rigid(self, left: Rigid, right: Rigid) -> bool:
        if self.in_type and left.head in _WIRES and right.head in _WIRES:
            return True
        if left.head is not right.head or len(left.spine) != len(right.spine):
            return self._is_nothing(left) and self._is_nothing(right)
        if _lifts(left) or (self.cautious and _is_stuck(left)):
            return left is right
        pairs = list(zip(left.spine, right.spine, strict=True))
        if self.ignore_sizes and isinstance(left.head, DataType):
            pairs = pairs[: left.head.parameters]

        def arguments() -> bool:
            for (a, mode), (b, _) in pairs:
                if mode is Mode.FORALL:  # erased, so it cannot make a difference
                    self.attempt(partial(self.compare, a, b))
                elif mode is not Mode.EVIDENCE and not self.compare(a, b):
                    return False
            return True

        return self.attempt(arguments)

    def _is_nothing(self, value: Rigid) -> bool:
        """The shape of a wire is `()`."""
        var = as_variable(value)
        type = None if var is None else self.force(self.eval(var.type))
        return value.head is UNIT_VALUE or (
            isinstance(type, Rigid) and type.head in ((UNIT,) if self.in_code else _WIRES)
        )

    def _unify_stuck(self, left: Value, right: Value) -> bool:
        if not (_is_stuck(left) or _is_stuck(right)):
            return False
        if not self.cautious and self._unfoldings < _MAX_UNFOLDINGS:
            self._unfoldings += 1
            try:
                if self.attempt(lambda: self._unify_matches(self.unfold(left), self.unfold(right))):
                    return True
            finally:
                self._unfoldings -= 1
        elif isinstance(left, Matching) and self.attempt(lambda: self._unify_matches(left, right)):
            return True
        return self.postpone(left, right)

    def _unify_matches(self, left: Value, right: Value) -> bool:
        if not (isinstance(left, Matching) and isinstance(right, Matching)) or left.spine or right.spine:
            return False
        if len(left.scrutinees) != len(right.scrutinees):
            return False
        if not all([self.compare(a, b) for a, b in zip(left.scrutinees, right.scrutinees, strict=True)]):
            return False
        var = as_variable(self.force(left.scrutinees[0]))
        if var is not None and is_global(self.force(self.eval(var.type)), BOOL):
            return self._unify_given(var, FALSE, left, right) and self._unify_given(var, TRUE, left, right)
        outlines = [[[_outline(p) for p in arm.patterns] for arm in side.term.arms] for side in (left, right)]
        if outlines[0] != outlines[1]:
            return False
        for a, b in zip(left.term.arms, right.term.arms, strict=True):
            fresh = [Rigid(Var(bound.name, UNIVERSE)) for bound in arm_variables(a)]
            first = self.eval(a.body, {**left.env, **dict(zip(arm_variables(a), fresh, strict=True))})
            second = self.eval(b.body, {**right.env, **dict(zip(arm_variables(b), fresh, strict=True))})
            if not self.compare(first, second):
                return False
        return True

    def _unify_given(self, var: Var, answer: Constructor, left: Value, right: Value) -> bool:
        with self.under(self.facts):
            self.refine(var, Rigid(answer))
            return self.compare(left, right)


def _lifts(value: Rigid) -> bool:
    """Two coin flips are not equal, however alike they look."""
    return isinstance(value.head, Primitive) and value.head.operation == "dynlift"


def _is_arithmetic(value: Rigid) -> bool:
    """Whether equal results may well come from unequal arguments, as with `n + m` and `m + n`."""
    head = value.head
    if isinstance(head, Primitive):
        return head.operation in NATURAL_OPERATIONS
    return isinstance(head, Definition) and head.selects is not None and head.library


def _is_type(value: Value) -> bool:
    return isinstance(value, VPi | VSigma | VBang) or (isinstance(value, Rigid) and isinstance(value.head, DataType))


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
