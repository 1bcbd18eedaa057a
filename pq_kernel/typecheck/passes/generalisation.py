"""What is left unknown in the end: it becomes a `forall` with its constraints, or else takes a default."""

from __future__ import annotations

from pq_kernel.core import DataType, Mode, Ref, Term, Var
from pq_kernel.core.builtins import NAT, PARAMETER, SIMPLE, TYPE, UNIT
from pq_kernel.typecheck.errors import constraint_errors, phase_errors
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import Flex, Meta, Rigid, Value, constraint_on, is_global
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.telescopes import Telescope, abstract, quantify
from pq_kernel.typecheck.normalise.term_traversal import dependencies, unsolved_metas
from pq_kernel.typecheck.normalise.universe import definition_gives_kind
from pq_kernel.typecheck.passes.assumed_parameters import leading_lambdas
from pq_kernel.typecheck.passes.phases import finish
from pq_kernel.typecheck.passes.pipeline import Checked
from pq_kernel.typecheck.printing.type_printer import Printer, numbered_names
from pq_kernel.typecheck.rules.elaborator import Elaborator
from pq_kernel.typecheck.unify.solver import Goal, Solver

_LETTERS = {TYPE: "abcdefgh", NAT: "nmk"}


def conclude(checked: Checked, declared: Term | None = None) -> tuple[Term, Term]:
    """The finished term and its type, with nothing generalised. A definition's body comes with its `declared` type."""
    close_goals(checked.el)
    leading = leading_lambdas(checked.term, declared) if declared else []
    term, type = finish(checked.el, checked.term, quote(checked.type), leading)
    if declared and definition_gives_kind(term, declared):  # its callers may be checked before its body
        raise phase_errors.KindKept(checked.el.solver.place).error()
    return term, type


def generalise(checked: Checked, is_definition: bool = False) -> tuple[Term, Term]:
    """The finished term and its type, abstracted over the unknowns of the type and the constraints on them."""
    el, solver = checked.el, checked.el.solver
    el.before_finishing()
    solver.settle()
    metas = _unknowns(quote(checked.type))
    constraints = _constraints(solver, metas)
    at_run_time = {meta for shape in el.shapes for meta in unsolved_metas(shape.body, relevant=True)} if metas else ()
    telescope: Telescope = []
    taken = {var.name for var in el.signature_variables}
    for meta in metas:
        assert meta.type is not None
        mode = Mode.IMPLICIT if meta in at_run_time else Mode.FORALL
        var = Var(_name(solver, meta.type, taken), embed(meta.type), meta.span, mode.erased)
        var.stamp = el.start
        solver.assign(meta, Rigid(var))
        telescope.append((var, mode))
    for constraint in constraints:
        assert isinstance(constraint.head, DataType)
        mode = Mode.INSTANCE if constraint.head.sort == "class" else Mode.EVIDENCE
        telescope.append((Var("_", embed(constraint), None, mode.erased), mode))
        for goal in solver.open_goals:
            with solver.under(goal.facts):
                solver.assume_variable(*telescope[-1])
                goal.facts = solver.facts
    close_goals(el)
    term, type = abstract(telescope, checked.term), quantify(telescope, quote(checked.type))
    return finish(el, term, type, leading_lambdas(term, type)[: None if is_definition else len(telescope)])


def _unknowns(type: Term) -> list[Meta]:
    """Each after those that its own type mentions."""
    ordered: dict[Meta, None] = {}
    for meta in unsolved_metas(type):
        if meta.goal is None and meta.type is not None:
            ordered |= dict.fromkeys([*_unknowns(quote(meta.type)), meta])
    return list(ordered)


def _name(solver: Solver, type: Value, taken: set[str]) -> str:
    type = solver.force(type)
    letters = next((letters for data, letters in _LETTERS.items() if is_global(type, data)), "mpq")
    name = next(name for name in numbered_names(letters) if name not in taken)
    taken.add(name)
    return name


def _pieces(solver: Solver, goal: Goal) -> list[Rigid]:
    """An open constraint, split as far as its type is known."""
    with solver.under(goal.facts):
        constraint = solver.force(goal.type)
        if not (isinstance(constraint, Rigid) and isinstance(wanted := constraint.head, DataType)):
            return []
        if wanted is not PARAMETER and wanted is not SIMPLE:
            return [constraint]
        return [constraint_on(wanted, part) for part in obstacles(solver, wanted, constraint.arguments[0])]


def _constraints(solver: Solver, metas: list[Meta]) -> list[Rigid]:
    found: list[Rigid] = []
    for goal in solver.open_goals:
        for piece in _pieces(solver, goal):
            variables, unknowns = dependencies(quote(piece))
            general = unknowns and not variables and set(unknowns) <= set(metas)
            if general and not any(solver.same(piece, other) for other in found):
                found.append(piece)
    return found


def close_goals(el: Elaborator) -> None:
    """A type that nothing determines is `Unit`, if only `Parameter` and `Simple` are asked of it."""
    el.before_finishing()
    solver = el.solver
    solver.settle()
    for goal in solver.open_goals:
        for piece in _pieces(solver, goal):
            subject = solver.resolve(piece.arguments[0]) if piece.head in (PARAMETER, SIMPLE) else None
            if isinstance(subject, Flex) and not subject.spine:
                solver.assign(subject.meta, Rigid(UNIT), Ref(UNIT))
    solver.settle()
    solver.guessing = True
    for goal in solver.goals:
        goal.pursue()
    solver.guessing = False
    solver.settle()
    if solver.open_goals:
        goal = solver.open_goals[0]
        raise constraint_errors.AmbiguousInstance(goal.meta.span, Printer(solver).show(goal.type)).error()
