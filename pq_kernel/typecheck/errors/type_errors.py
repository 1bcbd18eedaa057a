"""One function for each kind of mistake. They take places and text, and know nothing of the checker's insides."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.diagnostics.wording import counted
from pq_kernel.errors import Label, PQError, at
from pq_kernel.source import Span


def plural(number: int, noun: str) -> str:
    return counted(number, noun) if number else f"no {noun}s"


def as_argument(type: str) -> str:
    return f"({type})" if " " in type else type


def _who(name: str) -> str:
    return f"`{name}`" if name else "this"


# Names


def unknown_name(span: Span, name: str, hint: str) -> PQError:
    return PQError("scope", f"`{name}` is not defined", at(span), hint)


def statement_variable_in_declaration(span: Span, name: str, bound: Span | None) -> PQError:
    return PQError(
        "scope",
        f"a definition cannot use the statement variable `{name}`",
        at(span, "used here") + at(bound, "bound by this statement"),
        f"A definition may run many times, but `{name}` belongs to the circuit under construction. "
        "Make it an argument of the definition.",
    )


def defined_too_late(span: Span, name: str, later: Span, could_have_signature: bool) -> PQError:
    hint = "Move its definition above this line" + (", or give it a signature." if could_have_signature else ".")
    return PQError("scope", f"`{name}` is used before it is defined", at(span) + at(later, "defined here"), hint)


def lone_signature(span: Span, name: str) -> PQError:
    hint = f"Write the definition under it, in the same cell: `{name} … = …`."
    return PQError("scope", f"`{name}` has a signature but no definition", at(span), hint)


def bound_twice(name: str, again: Span | None, first: Span | None) -> PQError:
    labels = at(again, "bound again here") + at(first, "first bound here")
    return PQError("scope", f"`{name}` is bound twice", labels, "Give each one a name of its own.")


def bound_twice_in_clause(constructor: Span, name: str) -> PQError:
    labels = at(constructor, "in the clause for this constructor")
    return PQError("scope", f"`{name}` is bound twice", labels, "Give each one a name of its own.")


def not_a_constructor(span: Span, name: str) -> PQError:
    hint = "A pattern is made of constructors, numbers, tuples and variables, whose names start in lower case."
    return PQError("scope", f"`{name}` is not a constructor, so it cannot be matched", at(span), hint)


# Types


class UnfilledHole(PQError):
    """A `?name` that is still in the program."""


def unfilled_hole(
    span: Span, name: str, type: str, owed: Sequence[str], others: Sequence[str], notes: Sequence[str]
) -> PQError:
    lines = [f"Still to be used: {', '.join(owed)}."] if owed else []
    if others:
        lines.append(f"Also in scope: {', '.join(others)}.")
    return UnfilledHole(
        "type", f"the hole `?{name}` has type `{type}`", at(span, "fill this in"), "\n".join([*lines, *notes])
    )


def undecided(mismatch: PQError) -> PQError:
    hint = "There is not enough here to work out the sizes or types. Add an annotation, such as `(e : Vec Qubit 2)`."
    return PQError("type", mismatch.message, mismatch.labels, hint)


def type_never_finishes(span: Span | None, budget: int) -> PQError:
    hint = "It may never finish. If it is only long, raise the limit with `:set max_type_steps`."
    return PQError("limit", f"working out a type took more than {budget:,} steps", at(span), hint)


def not_a_function(argument: Span, function: Span, type: str, taken: int, hint: str) -> PQError:
    what = f"`{function.text}`" if len(function.text) < 30 and "\n" not in function.text else "this"
    message = f"{what} takes {plural(taken, 'argument')}, but is given more"
    if not taken:
        message = f"{what} is not a function, but is given an argument"
    return PQError(
        "type", message, (Label(argument, "one argument too many"), Label(function, f"has type {type}")), hint
    )


def too_many_patterns(span: Span, type: str) -> PQError:
    message = f"expected `{type}`, but this is a function of one more argument"
    return PQError("type", message, at(span, "this argument has no place in the type"))


def wrong_pattern(span: Span, type: str, matches: str, hint: str = "") -> PQError:
    return PQError("type", f"this pattern matches {matches}, but the value has type `{type}`", at(span), hint)


def wrong_field_count(span: Span, name: str, wanted: int, given: int) -> PQError:
    message = f"`{name}` has {plural(wanted, 'field')}, but this pattern gives it {given or 'none'}"
    return PQError(
        "type", message, at(span), f"Inside another pattern or as an argument, write `({name}{' _' * wanted})`."
    )


class SizesUnknown(PQError):
    """A mistake that a signature, by saying how the sizes are related, might mend."""


def impossible_pattern(span: Span, type: str) -> PQError:
    hint = "Its size is part of its type. Match a pattern of that size, or leave this case out."
    return SizesUnknown("type", f"this pattern can never match a `{type}`", at(span), hint)


def needs_signature(span: Span, name: str) -> PQError:
    hint = f"The sizes of its vectors cannot be guessed. Write one above it, such as `{name} : Vec a n -> Vec a n`."
    return PQError("type", f"`{name}` needs a signature", at(span), hint)


def missing_case(span: Span, case: str, binding: bool) -> PQError:
    if binding:
        hint = "Use `case` to say what happens then, or give the value a type that rules it out."
        return PQError("type", f"this pattern does not cover the case `{case}`", at(span), hint)
    return PQError("type", f"the case `{case}` is missing", at(span), "Every possible value needs a clause or an arm.")


def arms_differ(span: Span, type: str, first: Span, first_type: str, hint: str) -> PQError:
    labels = (Label(span, f"has type {type}"), Label(first, f"has type {first_type}"))
    return PQError("type", f"the branches have different types, `{first_type}` and `{type}`", labels, hint)


def escapes(span: Span, name: str, type: str) -> PQError:
    message = f"the type of this, `{type}`, mentions `{name}`, which is not in scope outside it"
    return SizesUnknown("type", message, at(span), "Say which type it should have, with a signature or `(e : T)`.")


class Erased(PQError):
    """An erased variable is needed at run time. The caller may mend that by having `binder` passed."""

    binder: Span | None


def erased_at_run_time(span: Span | None, name: str, type: str, bound: Span | None) -> PQError:
    error = Erased(
        "type",
        f"`{name}` is needed at run time, but it is known only to the type checker",
        at(span, "needed here") + at(bound if bound != span else None, "erased before the program runs"),
        f"Make it an argument, `({name} : {type}) -> …`, or have it passed for you, `{{{name} : {type}}} -> …`.",
    )
    error.binder = bound
    return error


def cannot_infer(span: Span | None, name: str) -> PQError:
    return PQError("type", f"cannot work out {_who(name)} here", at(span), "Add a type annotation: `(e : T)`.")


def kind_as_type(span: Span | None) -> PQError:
    hint = "Types can be passed as `(a : Type) -> …` and computed inside other types, but not handled as plain values."
    return PQError("type", "a type variable cannot stand for `Type` itself", at(span), hint)


def assumption_runs(span: Span | None) -> PQError:
    hint = "Put the constraint first in the signature of a definition, or on a function that takes an argument."
    return PQError("type", "only a function or a whole definition can assume `Parameter`", at(span), hint)


def assumption_passed_on(span: Span | None, name: str) -> PQError:
    hint = "Its constraint is checked when it is given its arguments, so give them here."
    return PQError("type", f"`{name}` assumes `Parameter` of an argument, so it cannot be passed on", at(span), hint)


def code_from_type(span: Span | None, found: str) -> PQError:
    return PQError(
        "type",
        "an inferred argument cannot bring a qubit or a function out of a type",
        at(span, f"its argument would be {found}"),
        "A type only mentions a value, so nothing there counts as a use. Pass the value as an ordinary argument, "
        "or give it a definition and mention that by name.",
    )


def ambiguous(span: Span | None, constraint: str) -> PQError:
    message = f"cannot tell which instance of `{constraint}` is meant"
    return PQError("type", message, at(span), "Say which type it is with an annotation: `(e : T)`.")


def not_a_parameter(span: Span | None, name: str, type: str, part: str, is_variable: bool) -> PQError:
    because = f"`{type}` is linear" if part == type else f"`{type}` holds a `{part}`, so it is linear"
    hint = f"{because}: it must be used exactly once."
    if name in ("fst", "snd"):
        hint += " Take the pair apart with `let (a, b) = …`, and `discard` what you do not need."
    if is_variable:
        hint = f"`{part}` could be a qubit. Add `Parameter {part} =>` to the signature to rule that out."
    message = f"{_who(name)} needs a value that it may copy or drop, but gets a `{type}`"
    return PQError("linearity", message, at(span, f"needs Parameter {as_argument(type)}"), hint)


def not_simple(span: Span | None, name: str, type: str, part: str, is_variable: bool) -> PQError:
    hint = f"`{part}` is not a fixed bundle of wires, as `Qubit`, `Bit`, their pairs and `Vec Qubit n` are."
    if is_variable:
        hint = f"Add `Simple {as_argument(part)} =>` to the signature."
    elif part.startswith("List"):
        hint = "The length of a `List` is not part of its type. Use `Vec Qubit n`."
    elif name == "box":
        hint += " To box a function with another kind of result, use `boxChan`."
    return PQError("type", f"{_who(name)} needs a simple type, but `{type}` is not one", at(span), hint)


def no_instance(span: Span | None, name: str, constraint: str, is_variable: bool) -> PQError:
    hint = (
        f"Add `{constraint} =>` to the signature." if is_variable else f"Declare one: `instance {constraint} where …`."
    )
    if constraint.split()[0] in ("Num", "Eq", "Ord") and constraint.split()[-1] in ("Qubit", "Bit"):
        hint = "A wire has no value while the circuit is being built. `measure q` and `dynlift b` give a `Bool`."
    return PQError("type", f"{_who(name)} needs an instance `{constraint}`, and there is none", at(span), hint)


def instances_go_round(span: Span | None, name: str) -> PQError:
    hint = "The constraints of an instance should be on smaller types than the instance itself."
    return PQError("limit", f"the search for an instance of `{name}` does not end", at(span), hint)


def bad_declaration(span: Span | None, message: str, hint: str = "") -> PQError:
    return PQError("type", message, at(span), hint)


# Effects


def irreversible(site: Span | None, demand: Span | None, verb: str, lifts: bool) -> PQError:
    what, here = ("lifts", "lifted here") if lifts else ("measures", "measured or discarded here")
    return PQError(
        "effect",
        f"cannot {verb} a circuit that {what}",
        at(site, here) + at(demand, "needs a circuit with no measurement"),
        "A measurement cannot be undone or done in superposition. Move it out of the box, "
        "and end a qubit that is back in a known state with `Term0` or `Term1`.",
    )


def lift_in_type(span: Span | None, site: Span | None) -> PQError:
    return PQError(
        "effect",
        "a type cannot depend on a term that lifts",
        at(span, "a type mentions this")
        + at(site if site and span and not _inside(site, span) else None, "lifts here"),
        "Its value could differ each time. Name the result first, as in `let n = … in …`, and use the name.",
    )


def _inside(inner: Span, outer: Span) -> bool:
    return inner.source is outer.source and outer.start <= inner.start <= outer.end
