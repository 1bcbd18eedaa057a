"""Joins each signature and the clauses after it into one definition."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import declaration_syntax_errors as errors
from pq_kernel.syntax.tokens import NAME

# A Definition here is a single clause.
Entry = s.Signature | s.Binding | s.Definition


def join(entries: Sequence[Entry]) -> list[Entry]:
    """A signature with no clause directly after it is left as it is."""
    joined: list[Entry] = []
    for entry in entries:
        last = joined[-1] if joined else None
        if isinstance(entry, s.Binding) and isinstance(last, s.Signature | s.Definition):
            entry = _as_clause_of(last, entry)
        if isinstance(entry, s.Signature) or last is None or bound_name(entry) != bound_name(last):
            joined.append(entry)
        elif isinstance(last, s.Signature):
            signed = as_definition(entry)
            signed.span, signed.signature, signed.doc = last.span.to(entry.span), last.type, last.doc or entry.doc
            signed.name = last.name
            joined[-1] = signed
        elif _has_arguments(last) and _has_arguments(entry):
            assert isinstance(last, s.Definition) and isinstance(entry, s.Definition)
            _check_arity(last, entry.clauses[0])
            last.clauses += entry.clauses
            last.span = last.span.to(entry.span)
        else:
            joined.append(entry)
    _check_adjacent(joined)
    return joined


def group_block(entries: Sequence[Entry]) -> list[s.Binding | s.Definition]:
    grouped = []
    for entry in join(entries):
        if isinstance(entry, s.Signature):
            raise undefined(entry)
        grouped.append(entry)
    return grouped


def bound_name(entry: Entry) -> str | None:
    if not isinstance(entry, s.Binding):
        return entry.name.text
    return entry.pattern.name if isinstance(entry.pattern, s.VariablePattern) else None


def as_definition(entry: s.Binding | s.Definition) -> s.Definition:
    if isinstance(entry, s.Definition):
        return entry
    written = entry.pattern
    pattern, signature = (written.pattern, written.type) if isinstance(written, s.TypedPattern) else (written, None)
    if not isinstance(pattern, s.VariablePattern):
        raise errors.PatternForName(pattern.span).error()
    name = s.Name(pattern.span, pattern.name)
    return s.Definition(entry.span, name, signature, [s.Clause(entry.span, [], entry.value)], [], entry.doc)


def undefined(signature: s.Signature) -> PQError:
    span = signature.span
    return errors.LoneSignature(signature.name.span, at_end=not span.source.text[span.end :].strip()).error()


def _as_clause_of(above: s.Signature | s.Definition, binding: s.Binding) -> s.Binding | s.Definition:
    """`Reg n = ...` reads as a constructor pattern, unless a signature says that `Reg` is being defined."""
    pattern, span = binding.pattern, binding.span
    if not isinstance(pattern, s.ConstructorPattern) or pattern.name.text != above.name.text:
        return binding
    if isinstance(above, s.Definition) and not (pattern.arguments and _has_arguments(above)):
        return binding
    return s.Definition(span, pattern.name, None, [s.Clause(span, pattern.arguments, binding.value)], [], binding.doc)


def _has_arguments(entry: Entry) -> bool:
    return isinstance(entry, s.Definition) and bool(entry.clauses[0].patterns)


def _check_arity(definition: s.Definition, clause: s.Clause) -> None:
    first = definition.clauses[0]
    if len(clause.patterns) != len(first.patterns):
        name = definition.name.text
        raise errors.ClauseAritiesDiffer(name, *_arguments(clause), *_arguments(first)).error()


def _arguments(clause: s.Clause) -> tuple[Span, int]:
    return clause.patterns[0].span.to(clause.patterns[-1].span), len(clause.patterns)


def _check_adjacent(joined: list[Entry]) -> None:
    latest: dict[str | None, Entry] = {}
    for position, entry in enumerate(joined):
        name = bound_name(entry)
        earlier = latest.get(name)
        latest[name] = entry
        if isinstance(entry, s.Signature) or (isinstance(entry, s.Definition) and entry.signature):
            continue
        if isinstance(earlier, s.Signature) and not _rebinds(entry):
            raise _separated(entry, earlier)
        if isinstance(earlier, s.Definition) and isinstance(entry, s.Definition) and _completes(earlier, entry):
            raise _separated(entry, earlier)
        before = joined[position - 1] if position else None
        if isinstance(before, s.Signature) and isinstance(entry, s.Definition):
            _check_spelling(before, entry)


def _rebinds(entry: s.Binding | s.Definition) -> bool:
    """`q = H q` uses an older `q`, so an earlier `q : Qubit` was about that one."""
    return isinstance(entry, s.Binding) and bound_name(entry) in re.findall(NAME, entry.value.span.text)


def _completes(earlier: s.Definition, later: s.Definition) -> bool:
    """Whether `later` reads as the missing cases of `earlier`, and not as a new definition that shadows it."""
    if len(earlier.clauses) > 1 or len(earlier.clauses[0].patterns) != len(later.clauses[0].patterns):
        return False
    return any(
        _is_a_base_case(old) and old.span.text != new.span.text
        for old, new in zip(earlier.clauses[0].patterns, later.clauses[0].patterns, strict=True)
    )


def _is_a_base_case(pattern: s.Pattern) -> bool:
    if isinstance(pattern, s.ConstructorPattern):
        return not pattern.arguments
    return isinstance(pattern, s.NumberPattern | s.VectorPattern)


def _separated(entry: s.Binding | s.Definition, earlier: s.Signature | s.Definition) -> PQError:
    here = entry.pattern.span if isinstance(entry, s.Binding) else entry.name.span
    from_signature = isinstance(earlier, s.Signature)
    return errors.SeparatedClause(here, earlier.name.text, earlier.name.span, from_signature).error()


def _check_spelling(signature: s.Signature, definition: s.Definition) -> None:
    from difflib import SequenceMatcher  # a session starts without it

    signed, defined = signature.name.text, definition.name.text
    if SequenceMatcher(None, signed.lower(), defined.lower()).ratio() >= 0.75:
        raise errors.SignatureNameDiffers(definition.name.span, defined, signature.name.span, signed).error()
