"""Values that come in from Python."""

from __future__ import annotations

from pq_kernel.core import Constant, Constructor, DataType, Definition, Global, Ref
from pq_kernel.diagnostics.wording import quoted
from pq_kernel.evaluate.errors.value_errors import RealNotFinite
from pq_kernel.evaluate.values.interop import from_python
from pq_kernel.evaluate.values.representation import same
from pq_kernel.host.loader import is_from_cirq
from pq_kernel.session.errors.python_interface_errors import InvalidConstantName
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.effects import declare, define_again
from pq_kernel.session.python.circuit_families import taking_symbols
from pq_kernel.session.session_wording import is_nameable
from pq_kernel.session.state.snapshots import FromPython, next_moment
from pq_kernel.syntax.tokens import KEYWORDS
from pq_kernel.typecheck.effects.call_graph import mentions
from pq_kernel.typecheck.normalise.term_traversal import subterms
from pq_kernel.typecheck.scope import Declarations
from pq_kernel.typecheck.typechecker import define_constant, initial_scope


def define(cell: Cell, name: str, value: object) -> None:
    if cell.catching_up:  # the value may have been changed in place since
        define_again(cell, cell.recalled[0])
        return
    if not (isinstance(name, str) and name.rstrip("'").isidentifier()) or name in KEYWORDS or name == "_":
        raise InvalidConstantName(name).error()
    if hasattr(value, "__float__") and not hasattr(value, "tolist") and not isinstance(value, int):
        try:
            value = float(value)  # a Fraction, a Decimal or a SymPy number
        except (OverflowError, ValueError):
            raise RealNotFinite().error() from None
        except TypeError:
            pass  # it holds a symbol, and is refused below
    family = None
    if _is_circuit(value):
        from pq_kernel.backends.formats.cirq_import import to_box, to_family  # a session starts without it

        family = to_family(value, name)
        value = family.shape if family else to_box(value, name)
    prelude = initial_scope().declarations.names
    empty, cons = prelude["VNil"], prelude["VCons"]
    assert isinstance(empty, Constructor) and isinstance(cons, Constructor)
    type_, converted = from_python(value, (empty, cons))
    if family:
        type_ = "Real -> " * len(family.symbols) + type_
        converted = taking_symbols(cell.snapshot.construction.program.code_cache.machine, family)
    literal = None  # what `:save` writes
    if "Circ" not in type_ and not name[0].isupper():
        literal = f"{name} : {type_}\n{name} = {_literal(value)}"
    declared = define_constant(name, type_, converted, cell.snapshot.scope)
    declare(cell, declared, FromPython(name, literal), next_moment())


def stale_warning(declarations: Declarations, name: str) -> str:
    """Names the definitions that go on with an earlier value of a name, if there are any."""
    latest = declarations.names[name]
    assert isinstance(latest, Constant)
    named = {target: key for key, target in declarations.names.items() if is_nameable(key) and not target.library}
    instances = [instance for group in declarations.instances.values() for instance in group if not instance.library]
    named |= {instance: instance.name.removeprefix("%") for instance in instances}
    users: dict[Global, list[Global]] = {target: [] for target in named}
    pending = list(named)
    while pending:
        if not (user := pending.pop()).library:
            for target in _depended_on(user):
                if target not in users:
                    pending.append(target)
                users.setdefault(target, []).append(user)
    earlier = [target for target in users if target.name == name]
    pending = [old for old in earlier if not (isinstance(old, Constant) and same(old.value, latest.value))]
    stale: set[Global] = set()
    while pending:
        found = set(users[pending.pop()]) - stale
        stale |= found
        pending += found
    names = [key for target, key in named.items() if target in stale]
    if not names:
        return ""
    verb, them = ("uses", "its definition") if len(names) == 1 else ("use", "their definitions")
    return f"{quoted(names, most=len(names))} still {verb} an earlier `{name}`. Run {them} again to use this one."


def _depended_on(user: Global) -> set[Global]:
    """What a declaration names, in its body or its type."""
    types = [user.type, *[each.type for each in (user.constructors if isinstance(user, DataType) else ())]]
    named = {part.target for type_ in types for part in subterms(type_) if isinstance(part, Ref)}
    return named | mentions(user) if isinstance(user, Definition) else named


def _is_circuit(value: object) -> bool:
    """Cirq's objects and two-dimensional arrays are. Nested lists are vectors, unless they hold complex numbers."""
    if isinstance(value, list):
        return any(isinstance(row, list) and any(isinstance(entry, complex) for entry in row) for row in value)
    return getattr(value, "ndim", 0) == 2 or is_from_cirq(value)


def _literal(value: object) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))})"
    if isinstance(value, list | range):
        return f"[{', '.join(map(_literal, value))}]"
    return repr(value)
