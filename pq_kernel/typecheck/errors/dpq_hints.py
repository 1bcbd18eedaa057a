"""Hints for a mistake in a .dpq file, which has gates of its own and no prelude.

Each hint is written once, for the prompt. Here its code is put in the names of the reference's lib/Gates.dpq, and a
sentence that needs more of the prelude than that is left out.
"""

from __future__ import annotations

import re

from pq_kernel.diagnostics.wording import closest, did_you_mean
from pq_kernel.errors import PQError
from pq_kernel.typecheck.errors.scope_errors import Undefined

_REWRITES = (
    (r", and `measure q` is short for `dynlift \(Meas q\)`", ""),
    (r"`CNOT (\S+) \(Init0 \(\)\)`", r"`CNot (Init0 ()) \1`"),
    (r"`CNOT( a b)?`", r"`CNot\1`"),
    (r"`measure (\w+)`", r"`dynlift (Mea \1)`"),
    (r"`Meas ", "`Mea "),
    (r"`(?:let \(\) = )?discard ([^`]+)`", r"`Discard (Mea \1)`"),
    (r"`let \(\) = Discard ([^`]+)`", r"`Discard \1`"),
    (r"`discard`", "`Discard`"),
    (r"`init b`", "`if b then Init1 () else Init0 ()`"),
    (r"`init \(dynlift b\)`", "`if dynlift b then Init1 () else Init0 ()`"),
)
_NEEDS_THE_PRELUDE = re.compile(r"`(?:on[123]|onMany|at|map|zeros|uncurry|toList|toReal|floor|Ry|let \[a, b\])[ `]")
# By the prelude's name, in lower case.
_GATES = {
    "cnot": "`CNot t c`, with the target first",
    "cx": "`CNot t c`, with the target first",
    "x": "`QNot`",
    "t": "`TGate`",
    "ch": "`C_H t c`, with the target first",
    "cr": "`R k t c`, with the target first",
    "ccx": "`ToffoliGate True True t a b`, with the target first",
    "toffoli": "`ToffoliGate True True t a b`, with the target first",
    "meas": "`Mea`",
    "measure": "`Mea`, and `dynlift` makes its bit a `Bool`",
    "discard": "`Discard`, which takes a bit",
}
_DECLARING = 'A .dpq file has no prelude. Declare it, or import it: the usual gates are in "lib/Gates.dpq".'


def in_dpq_terms(error: PQError) -> PQError:
    """The error itself, unless it is in a .dpq file."""
    if not error.labels or not error.labels[0].span.source.name.lower().endswith(".dpq") or error.kind == "syntax":
        return error
    if isinstance(error.diagnostic, Undefined):
        return error.amended(hint=_undefined(error.diagnostic))
    hint = error.hint
    for written, meant in _REWRITES:
        hint = re.sub(written, meant, hint)
    hint = " ".join(sentence for sentence in re.split(r"(?<=\.) ", hint) if not _NEEDS_THE_PRELUDE.search(sentence))
    return error if hint == error.hint else error.amended(hint=hint)


def _undefined(missing: Undefined) -> str:
    name = missing.name
    gate = _GATES.get(name.lower()) if len(name) > 1 or name.isupper() else None
    if gate and not re.match(rf"`{re.escape(name)}[ `]", gate):
        return f"In lib/Gates.dpq the gate is {gate}."
    close = closest(name, missing.in_scope) if len(name) > 2 else None
    return did_you_mean(close) if close else _DECLARING
