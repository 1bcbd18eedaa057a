"""The names that every program starts with."""

from __future__ import annotations

from collections.abc import Callable

from pq_kernel.circuit.gates.bit_gates import BIT_STEPS
from pq_kernel.core import Global, builtins
from pq_kernel.core.globals import CHECKING_LIBRARY
from pq_kernel.source import Source
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck.declarations import gate_declarations, inference
from pq_kernel.typecheck.declarations.declarer import Declarer
from pq_kernel.typecheck.library_path import LIBRARY
from pq_kernel.typecheck.scope import Declarations, Options, Scope, Surroundings

_BUILT_IN: tuple[Global, ...] = (
    *(builtins.TYPE, builtins.QUBIT, builtins.BIT, builtins.UNIT, builtins.BOOL, builtins.NAT, builtins.REAL),
    *(builtins.CIRC, builtins.QCHAN, builtins.SIMPLE, builtins.PARAMETER, builtins.SIMP_PARAM),
    *(builtins.FALSE, builtins.TRUE, builtins.ZERO, builtins.SUCCESSOR),
    *(builtins.NAT_ADD, builtins.NAT_SUB, builtins.NAT_MUL),
)
# What the prelude is built from, but users have no need to see.
_INTERNAL = (
    "natAdd natSub natMul natPow natEq natLess realAdd realSub realMul realPow realEq realLess unboxChan SimpParam "
    "Gapped takeOut putBack mapPair mapEither mapMaybe mapList mapFunction mapBang asReusable applyChan"
)
_SHARED_WITH_DPQ = "Type Unit Circ Simple Parameter SimpParam box unbox reverse dynlift"


def _once(read: Callable[[], Declarations]) -> Callable[[], Declarations]:
    """However many threads ask at the same time."""
    found: list[Declarations] = []

    def shared() -> Declarations:
        if not found:
            with CHECKING_LIBRARY:
                found[:] = found or [read()]
        return found[0]

    return shared


def _read(name: str, declarations: Declarations) -> Declarations:
    path = LIBRARY / name
    items = parse(Source(path.read_text(encoding="utf-8"), name, str(path)))
    declarer = Declarer(items)
    surroundings = Surroundings(
        Scope(declarations), Options(), {}, library=True, trusted=True, infer_definition=inference.infer
    )
    for item in items:
        declarer.advance_to(item)
        surroundings = declarer.declare(item, surroundings._replace(prelude=surroundings.scope.declarations.names))[0]
    return surroundings.scope.declarations


@_once
def everything() -> Declarations:
    """The prelude with its internal names. The gates `Z` and `S` are under "Z gate" and "S gate"."""
    names = {target.name: target for target in _BUILT_IN}
    for gate in gate_declarations.from_table():
        names[f"{gate.name} gate" if gate.name in names else gate.name] = gate
    return _read("prelude.pq", Declarations(names))


@_once
def public() -> Declarations:
    hidden = [*_INTERNAL.split(), *BIT_STEPS]
    names = {name: target for name, target in everything().names.items() if name not in hidden and " " not in name}
    return everything()._replace(names=names)


@_once
def for_dpq() -> Declarations:
    """The built-in names of a .dpq file, which has no prelude."""
    own = _read("reference.pq", everything()).names
    names = {name: own[name] for name in [*_SHARED_WITH_DPQ.split(), "existsBox", "runCirc", "controlled"]}
    return Declarations(names | {"revert": own["reverse"], "withComputed": own["conjugate"]})
