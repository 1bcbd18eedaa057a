"""Claims about how something is made, such as `depth of f <= 3`, `gates of f in {H, CZ}`, `names of f exclude {g}`."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import partial

from pq_kernel.circuit.analysis.counts import Counts, Range, count
from pq_kernel.circuit.analysis.gate_kinds import ChosenGateTally, GateKind, KindTally, LiftTally
from pq_kernel.circuit.analysis.loop_gates import surely_lacks
from pq_kernel.circuit.analysis.row_layout import row_uses
from pq_kernel.circuit.gates.gate_table import TABLE
from pq_kernel.circuit.trees import Tree
from pq_kernel.core import Constant, GateDefinition, Global
from pq_kernel.session.errors import structure_errors as errors
from pq_kernel.session.options.command_text import part, skip_blank, split_at
from pq_kernel.session.queries.gate_sets import is_clifford_or_t
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.used_names import uses_in
from pq_kernel.session.session_wording import one_line
from pq_kernel.source import Source, Span
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.typecheck.library_index import names_in
from pq_kernel.typecheck.library_path import library_modules
from pq_kernel.typecheck.normalise.term_traversal import dependencies
from pq_kernel.typecheck.typechecker import initial_scope

_HEAD = re.compile(r"(\{[^{}]*\}|\w+(?:-\w+)?\s)?\s*(\w+(?:-\w+)?)\s+of\b")
_LIST = re.compile(r"\s(in|include|exclude)\s*(\{[^{}]*\})\s*$")
_FIGURES = ("gates", "depth", "width", "T-count", "lifts", "measurements", "reach", "moves")
_RELATIONS = {
    "==": operator.eq,
    "=": operator.eq,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
_RELATIONS |= {"≤": operator.le, "≥": operator.ge}
_CLASSES: dict[str, Callable[[GateKind], bool]] = {
    "one-qubit": lambda kind: kind.qubits == 1,
    "two-qubit": lambda kind: kind.qubits == 2,
    "three-qubit": lambda kind: kind.qubits == 3,
    "multi-qubit": lambda kind: kind.qubits > 1,
    "non-unitary": lambda kind: kind.spec.role not in ("unitary", "opaque"),
}


def check_structure(query: Query, claim: Span) -> None:
    head = _HEAD.match(plain(claim.text))
    assert head is not None
    figure, rest = head[2], part(claim, head.end())
    if figure not in (*_FIGURES, "names"):
        raise errors.UnknownFigure(part(claim, *head.span(2)), figure, (*_FIGURES, "names")).error()
    listing = _LIST.search(_without_comments(rest))
    if head[1] and (figure != "gates" or listing):
        raise errors.MalformedStructureClaim(claim).error()
    if listing and (figure == "names" or (figure, listing[1]) == ("gates", "in")):
        subject, entries = _required(part(rest, 0, listing.start()), claim), _entries(part(rest, *listing.span(2)))
        if figure == "names":
            _check_names(query, claim, subject, listing[1], entries)
        else:
            _check_gate_set(query, claim, subject, entries)
    elif listing or figure == "names":
        raise errors.MalformedStructureClaim(claim).error()
    else:
        _check_figure(query, claim, figure, _entries(part(claim, *head.span(1))) if head[1] else None, rest)


def _without_comments(span: Span) -> str:
    return re.sub(r"--(?=\s|$)[^\n]*", lambda comment: " " * len(comment[0]), plain(span.text))


def _required(span: Span, claim: Span) -> Span:
    if not skip_blank(span).text:
        raise errors.MalformedStructureClaim(claim).error()
    return skip_blank(span)


def _entries(listed: Span) -> list[Span]:
    return [part(listed, *word.span()) for word in re.finditer(r"[^\s,{}()]+", _without_comments(listed))]


def _chooser(query: Query, entries: list[Span]) -> Callable[[GateKind], bool]:
    """Gates go by the names that they have in the circuit, whatever those names have been made to mean since."""
    words = {entry.text for entry in entries}
    for entry in entries:
        is_declared = isinstance(query.scope.meaning(entry.text), GateDefinition | Constant)
        if entry.text not in TABLE and entry.text not in _CLASSES and not is_declared:
            raise errors.NotAGateName(entry, entry.text, (*TABLE, *_CLASSES)).error()
    classes = [_CLASSES[word] for word in words if word in _CLASSES]
    return lambda kind: kind.name in words or any(holds(kind) for holds in classes)


def _counted(query: Query, tree: Tree, is_chosen: Callable[[GateKind], bool]) -> Counts:
    return count(tree, query.limits, partial(ChosenGateTally, is_chosen), with_stumps=True)


def _check_gate_set(query: Query, claim: Span, subject: Span, entries: list[Span]) -> None:
    is_allowed = _chooser(query, entries)
    tree = query.subject(subject).tree
    if surely_lacks(tree, lambda kind: not is_allowed(kind)):
        return
    others = _counted(query, tree, lambda kind: not is_allowed(kind))
    if others.total.high:
        found = [name for name, number in others.gates.items() if number.high]
        raise errors.GateNotAllowed(claim, one_line(subject.text), found, [each.text for each in entries]).error()
    if not others.complete:
        raise errors.ClaimNotDecided(claim, endless=True).error()


def _check_figure(query: Query, claim: Span, figure: str, entries: list[Span] | None, rest: Span) -> None:
    subject, relation, bound = _comparison(rest, claim)
    checked = query.check(query.parse(bound))
    if checked.type != "Nat":
        raise errors.BoundNotANumber(bound, checked.type).error()
    wanted = query.value(bound)
    assert isinstance(wanted, int)
    is_chosen = (lambda kind: True) if entries is None else _chooser(query, entries)
    found, counts = _figure(query, query.subject(subject).tree, figure, is_chosen)

    def holds(number: int) -> bool:
        return bool(_RELATIONS[relation](number, wanted))

    is_at_least = relation in (">", ">=", "≥")
    if figure == "T-count" and counts and not is_at_least and holds(found.high):
        uncounted = [name for name in counts.gates if not is_clifford_or_t(query, name)]
        if uncounted:
            raise errors.TCountOfOtherGates(claim, uncounted).error()
    if counts is not None and not counts.complete:
        # The branches that were cut short can only grow, so too much is certain, and too little is not.
        if is_at_least and holds(found.low):
            return
        if is_at_least or holds(found.high) or found.high < wanted:
            raise errors.ClaimNotDecided(claim, endless=True).error()
    elif holds(found.low) and holds(found.high):
        return
    elif counts is not None:
        is_exact = counts.exact_depth if figure == "depth" and holds(found.high) else counts.exact
        if not is_exact and (holds(found.low) or holds(found.high) or found.low <= wanted <= found.high):
            raise errors.ClaimNotDecided(claim, endless=False).error()
    what = figure if entries is None else f"{' or '.join(entry.text for entry in entries)} gates"
    gates = {name: str(number) for name, number in counts.gates.items()} if counts and figure == "gates" else {}
    text = str(found) if counts is None or counts.complete else f"{found.high:,} or more on some branch"
    raise errors.FigureDiffers(claim, one_line(subject.text), what, relation, wanted, text, gates).error()


def _comparison(rest: Span, claim: Span) -> tuple[Span, str, Span]:
    """The last sign is the claim's own: an earlier one is inside a lambda."""
    in_ascii = Source(rest.source.text.translate(str.maketrans("≤≥", "<>")), "")
    last, bound = None, Span(in_ascii, rest.start, rest.end)
    while sides := split_at(bound, "|".join(_RELATIONS)):
        last, bound = sides
    if last is None:
        raise errors.MalformedStructureClaim(claim).error()
    bound = Span(rest.source, bound.start, bound.end)
    sign = _without_comments(Span(rest.source, last.end, bound.start)).strip()
    return _required(Span(rest.source, rest.start, last.end), claim), sign, _required(bound, claim)


def _figure(
    query: Query, tree: Tree, figure: str, is_chosen: Callable[[GateKind], bool]
) -> tuple[Range, Counts | None]:
    if figure in ("reach", "moves"):
        numbers = [use.reach if figure == "reach" else use.moves for use in row_uses(tree, query.limits)] or [0]
        return Range(min(numbers), max(numbers)), None
    if figure == "lifts":
        counts = count(tree, query.limits, LiftTally, with_stumps=True)
    elif figure == "measurements":
        counts = _counted(query, tree, lambda kind: kind.spec.role == "measure")
    elif figure == "gates":
        counts = _counted(query, tree, is_chosen)
    else:
        counts = count(tree, query.limits, KindTally, with_stumps=True)
    return {"depth": counts.depth, "width": counts.width, "T-count": counts.t_count}.get(figure, counts.total), counts


def _check_names(query: Query, claim: Span, subject: Span, relation: str, entries: list[Span]) -> None:
    """Names are compared as text, so that giving one a new meaning hides no use of the old."""
    for entry in entries:
        if not _is_known(query, entry.text):
            raise errors.UnknownNameInClaim(entry, entry.text, list(query.scope.declarations.names)).error()
    names, shown = [entry.text for entry in entries], one_line(subject.text)
    term = query.check(query.as_gate(query.parse(subject))).term
    if variables := dependencies(term, relevant=True)[0]:
        raise errors.NamesOfVariable(subject, variables[0].name).error()

    def looks_inside(target: Global) -> bool:
        # An answer's own definition under a listed name is not the one that the claim allows.
        is_listed = target.name in names and query.scope.meaning(target.name) in (target, None)
        return relation != "in" or not (target.library or is_listed)

    uses = list(uses_in(term, looks_inside))
    if relation == "include":
        used = {use.mention.target.name for use in uses if use.through or use.mention.target.library}
        if missing := [name for name in names if name not in used]:
            raise errors.NameNotUsed(claim, shown, missing).error()
        return
    for use in uses:
        target = use.mention.target
        is_own = not target.library and (not use.through or target is use.through[0])  # the subject, or its recursion
        is_given = target.library or isinstance(target, GateDefinition | Constant)
        if (relation == "exclude" and target.name in names and not is_own) or (
            relation == "in" and target.name not in names and is_given and use.is_written
        ):
            through = [each.name for each in use.through if each.name != shown]
            raise errors.NameNotAllowed(claim, shown, target.name, through, names if relation == "in" else None).error()


def _is_known(query: Query, name: str) -> bool:
    """A misspelt name would be excluded to no effect."""
    if query.scope.meaning(name) or initial_scope().meaning(name) or name in query.scope.declarations.users:
        return True
    return any(entry.name == name for module in library_modules() for entry in names_in(module))
