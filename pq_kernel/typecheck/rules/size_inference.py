"""Candidate signatures for a function on vectors whose type is known but for its lengths."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice, product
from typing import TypeVar

from pq_kernel.core import App, DataType, Lit, Local, Mode, Pi, Ref, Term, Var
from pq_kernel.core.builtins import NAT, NAT_ADD, call
from pq_kernel.errors import PQError
from pq_kernel.syntax.surface import Name
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.substitution import Rewriter, Substitution, substitute
from pq_kernel.typecheck.normalise.telescopes import Telescope, quantify
from pq_kernel.typecheck.normalise.term_traversal import free_variables, head_global, unapply

T = TypeVar("T")
_MAX_CANDIDATES = 60
_LETTERS = "nmkl"


class _Blanker(Rewriter):
    """Puts a variable of its own in the place of each length."""

    def __init__(self) -> None:
        self.blanks: list[Var] = []

    def bind(self, var: Var) -> Var:
        var.type = self.term(var.type)
        return var

    def term(self, term: Term) -> Term:
        data, applications = head_global(term), unapply(term)[1]
        if not (isinstance(term, App) and isinstance(data, DataType) and _is_length(data, len(applications) - 1)):
            return super().term(term)
        function = self.term(term.function)
        primes, letter = divmod(len(self.blanks), len(_LETTERS))
        self.blanks.append(Var(_LETTERS[letter] + "'" * primes, Ref(NAT)))
        return App(function, Local(self.blanks[-1]))


class _Filler(Substitution):
    """Fills the blanks, with terms that may mention the type's own arguments."""

    def __init__(self, lengths: dict[Var, Term]) -> None:
        super().__init__({})
        self.lengths = lengths

    def local(self, term: Local) -> Term:
        return Substitution(self.replacements).term(self.lengths.get(term.var, term))


def _is_length(data: DataType, position: int) -> bool:
    kind = data.type
    for _ in range(position):
        kind = kind.body if isinstance(kind, Pi) else kind
    return position >= data.parameters and isinstance(kind, Pi) and _is_natural(kind.var)


def might_help(error: PQError) -> bool:
    return error.kind == "type" and not isinstance(error.diagnostic, type_errors.UnfilledHole)


def first_that_fits(outline: Term, check: Callable[[Term], T], name: Name, error: PQError) -> T:
    """Tries the few ways in which lengths are usually related. `error` is what came of not trying."""
    for type in _candidates(outline):
        try:
            return check(type)
        except PQError as failure:
            if not might_help(failure):
                raise
    raise (
        type_errors.NeedsSignature(name.span, name.text).error()
        if isinstance(error.diagnostic, type_errors.SizesUnknown)
        else error
    )


def _is_natural(var: Var) -> bool:
    return isinstance(var.type, Ref) and var.type.target is NAT


def _candidates(outline: Term) -> Iterator[Term]:
    outer = free_variables(outline)
    blanker = _Blanker()
    telescope: Telescope = []
    result = substitute(outline, {})
    while isinstance(result, Pi):
        if result.mode is Mode.EXPLICIT or not _is_natural(result.var):
            telescope.append((blanker.bind(result.var), result.mode))
        result = result.body
    inputs = list(blanker.blanks)
    result = blanker.term(result)
    outputs = blanker.blanks[len(inputs) :]
    counts = [var for var, _ in telescope if _is_natural(var)]
    for var in counts:
        var.name = "n" if var.name[0] in "%_" else var.name
    for var, mode in reversed(telescope):
        result = Pi(var, result, mode, dependent=var in counts or var in free_variables(result))
    if not blanker.blanks:
        return
    for lengths in islice(_assignments_of_lengths(inputs, outputs, counts), _MAX_CANDIDATES):
        type = _Filler(lengths).term(result)
        free = [var for var in free_variables(type) if var not in outer]
        if set(free) <= set(inputs):
            yield quantify([(var, Mode.FORALL) for var in free], type)


def _assignments_of_lengths(inputs: list[Var], outputs: list[Var], counts: list[Var]) -> Iterator[dict[Var, Term]]:
    """The inputs have their own lengths or all have one; an output has one of those, one more, or their sum."""
    common: list[Var | None] = [None]
    if len(inputs) > 1:
        common.append(inputs[0])
    if inputs:
        common += counts
    for shared in common:
        given: dict[Var, Term] = {var: Local(shared or var) for var in inputs}
        sizes: list[Term] = [Local(var) for var in dict.fromkeys([*[shared or var for var in inputs], *counts])]
        sums = [call(Ref(NAT_ADD), a, b) for i, a in enumerate(sizes) for b in [*sizes[i:], Lit(1)]]
        for lengths in product(sizes + sums, repeat=len(outputs)):
            yield given | dict(zip(outputs, lengths, strict=True))
