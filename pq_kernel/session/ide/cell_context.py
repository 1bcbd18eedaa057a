"""The typing context and the circuit under construction at one place on a page, for an editor to show."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from pq_kernel.core import Definition
from pq_kernel.errors import PQError
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.display.pictures import circuit_output
from pq_kernel.session.queries.query import Query
from pq_kernel.session.session_wording import is_nameable, shortened, written_name
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.source import Source
from pq_kernel.typecheck import typechecker

_MAX_LISTED = 100


class CellContext(NamedTuple):
    """Names with their types, the newest last. `failure` is the error of a cell that the page could not get past."""

    linear: dict[str, str]
    parameters: dict[str, str]
    status: str
    circuit: Output | None
    failure: PQError | None


def context_of(snapshot: Snapshot, directory: Path, status: str, failure: PQError | None) -> CellContext:
    scope, program = snapshot.scope, snapshot.construction.program
    own = [target for target in scope.declarations.names.values() if isinstance(target, Definition)]
    own = [target for target in own if not target.library and is_nameable(target.name)][-_MAX_LISTED:]
    parameters = {written_name(target.name): shortened(typechecker.signature(target)) for target in own}
    linear = {}
    for name, type_ in list(scope.context().items())[-_MAX_LISTED:]:
        if scope.variables[name].linear:
            linear[name] = shortened(type_)
        else:
            parameters[name] = shortened(type_)
    circuit = None
    if not program.is_empty:
        circuit = circuit_output(Query(snapshot, directory).subject(Source("", "").whole).tree, snapshot.settings)
    return CellContext(linear, parameters, status, circuit, failure)
