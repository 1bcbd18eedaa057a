"""Classes and instances. A class is a data type of dictionaries, and an instance a definition that builds one."""

from __future__ import annotations

from pq_kernel.core import (
    App,
    Arm,
    Bang,
    Constructor,
    DataType,
    Definition,
    Global,
    Local,
    Match,
    Mode,
    PCon,
    Pi,
    PVar,
    Ref,
    Suspend,
    Term,
    Var,
)
from pq_kernel.core.builtins import UNIVERSE, arrow
from pq_kernel.syntax import surface
from pq_kernel.typecheck.declarations.definitions import close_types, closed_type, give_body, new
from pq_kernel.typecheck.errors import declaration_errors, phase_errors, scope_errors
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, is_global
from pq_kernel.typecheck.normalise.substitution import quote, substitute
from pq_kernel.typecheck.normalise.telescopes import Telescope, abstract, instantiate, quantify
from pq_kernel.typecheck.normalise.term_traversal import head_global, unapply
from pq_kernel.typecheck.normalise.universe import gives_kind
from pq_kernel.typecheck.passes import strategies
from pq_kernel.typecheck.passes.generalisation import conclude
from pq_kernel.typecheck.rules import pattern_rules, signatures, type_formers
from pq_kernel.typecheck.rules.coercions import rule_force
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.constraints import Need, require
from pq_kernel.typecheck.unify.solver import Solver


def declare_class(surroundings: Surroundings, written: surface.Class) -> list[Global]:
    data = new(DataType, surroundings, written.name, written.doc)
    el = Elaborator(surroundings)
    parameters = type_formers.telescope(el, written.parameters)
    el.surroundings = surroundings.adding(data)
    data.type, data.sort, data.parameters = quantify(parameters, UNIVERSE), "class", len(parameters)
    pattern_rules.distinct_names([method.name for method in written.methods])
    inherited: dict[Mode, list[Term]] = {Mode.INSTANCE: [], Mode.EVIDENCE: []}
    for expr in written.superclasses:
        constraint = el.type(expr)
        if is_global(el.solver.force(el.solver.eval(constraint)), data):
            raise declaration_errors.OwnSuperclass(expr.span).error()
        inherited[type_formers.constraint_mode(el, el.solver.eval(constraint), expr)].append(constraint)
    el.solver.settle_dictionaries(0)
    methods = [signatures.quantified(el, method.type) for method in written.methods]
    fields = inherited[Mode.INSTANCE] + [type if isinstance(type, Bang) else Bang(type) for type in methods]
    erased = [(var, Mode.FORALL) for var, _ in parameters]
    constructor = Constructor(f"%{data.name}", data.span, library=data.library)
    constructor.data, constructor.arity = data, len(fields)
    type = quantify(erased, arrow(*fields, instantiate(Ref(data), parameters)))
    implied = [substitute(abstract(parameters, constraint), {}) for constraint in inherited[Mode.EVIDENCE]]
    data.type, constructor.type, *implied = close_types(el, [data.type, type, *implied])
    data.constructors, data.superclasses, data.implies = (constructor,), len(inherited[Mode.INSTANCE]), tuple(implied)
    selectors = [Definition(f"%super{i}", data.span, library=data.library) for i in range(data.superclasses)]
    selectors += [new(Definition, surroundings, method.name, method.doc or written.doc) for method in written.methods]
    for position, selector in enumerate(selectors):
        _select(selector, constructor, position)
    defaults: dict[str, Definition] = {}
    data.methods, data.defaults = tuple(selectors), defaults
    declared: list[Global] = [data, *selectors[data.superclasses :]]
    for default in written.defaults:
        method = new(Definition, surroundings, default.name, "")
        method.type = data.methods[_position(data, default.name)].type
        give_body(method, surroundings.adding(*declared), default)
        defaults[method.name] = method
    return declared


def _binders(type: Term, count: int | None = None) -> tuple[Telescope, Term]:
    """Fresh variables for the first arguments of a function type, or for all those that are not written."""
    telescope: Telescope = []
    type = substitute(type, {})
    while isinstance(type, Pi) and len(telescope) != count:
        if count is None and type.mode is Mode.EXPLICIT:
            break
        type.var.erased = type.mode.erased
        telescope.append((type.var, type.mode))
        type = type.body
    return telescope, type


def _select(selector: Definition, constructor: Constructor, position: int) -> None:
    """Makes `selector` the function that takes one field out of a dictionary."""
    data = constructor.data
    telescope, own = _binders(constructor.type, data.parameters + constructor.arity)
    fields = [var for var, _ in telescope[data.parameters :]]
    dictionary, field = Var("%dictionary", own), fields[position]
    telescope = [*telescope[: data.parameters], (dictionary, Mode.INSTANCE)]
    type, value = (
        (field.type.type, rule_force(Local(field))) if isinstance(field.type, Bang) else (field.type, Local(field))
    )
    arm = Arm([PCon(constructor, [], [PVar(var) for var in fields])], value, None)
    selector.type = quantify(telescope, type)
    selector.body = abstract(telescope, Match([Local(dictionary)], [arm], type))
    selector.selects = data, position


def _position(data: DataType, name: surface.Name) -> int:
    for position, method in enumerate(data.methods):
        if method.name == name.text:
            return position
    raise scope_errors.NotAMethod(
        name.span, name.text, data.name, [m.name for m in data.methods[data.superclasses :]]
    ).error()


def declare_instance(surroundings: Surroundings, written: surface.Instance) -> tuple[Surroundings, list[Definition]]:
    """The surroundings with the instance in them, and the definitions of its methods."""
    instance = Definition(
        f"%instance {' '.join(written.head.span.text.split())}", written.head.span, "", surroundings.library
    )
    instance.type = closed_type(surroundings, lambda el: signatures.quantified(el, written.head))
    telescope, constraint = _binders(instance.type)
    data, applications = head_global(constraint), unapply(constraint)[1]
    if isinstance(data, DataType) and data.sort == "evidence":
        raise declaration_errors.InstanceOfDerivedClass(written.head.span, data.name).error()
    if not isinstance(data, DataType) or data.sort != "class":
        raise declaration_errors.InstanceOfNoClass(written.head.span).error()
    arguments = [application.argument for application in applications]
    if any(gives_kind(argument) for argument in arguments):
        raise phase_errors.KindAsType(written.head.span).error()
    fields, _ = _binders(data.constructors[0].type, data.parameters + len(data.methods))
    at_types = {var: argument for (var, _), argument in zip(fields, arguments, strict=False)}
    dictionary: Term = Ref(data.constructors[0])
    for argument in arguments:
        dictionary = App(dictionary, argument, Mode.FORALL)
    methods = [Definition(selector.name, written.head.span, "", surroundings.library) for selector in data.methods]
    for method, (field, _) in zip(methods, fields[data.parameters :], strict=True):
        type, value = substitute(field.type, at_types), instantiate(Ref(method), telescope)
        method.type = quantify(telescope, type.type if isinstance(type, Bang) else type)
        dictionary = App(dictionary, Suspend(value) if isinstance(type, Bang) else value)
    instance.body, instance.methods = abstract(telescope, dictionary), tuple(methods)

    declarations = surroundings.scope.declarations
    instances = {**declarations.instances, data: (*declarations.instances.get(data, ()), instance)}
    surroundings = surroundings.with_declarations(declarations._replace(instances=instances))
    for implied in _erased_superclasses(surroundings, constraint):
        _evidence(surroundings, instance, quantify(telescope, implied), len(telescope))
    _check_methods(surroundings, data, instance, written)
    return surroundings, methods


def _erased_superclasses(surroundings: Surroundings, constraint: Term) -> list[Term]:
    """The `Parameter` and `Simple` constraints that a class brings with it, those of its superclasses included.

    An instance shows them all from its own context. Taking them from a superclass's dictionary would let two
    instances vouch for each other.
    """
    solver = Solver(surroundings)
    solver.assume(UNIVERSE, solver.eval(constraint))
    implied = [given for _, given in solver.facts.givens]
    return [quote(given) for given in implied if not _is_class(given)]


def _is_class(constraint: Value) -> bool:
    return isinstance(constraint, Rigid) and isinstance(constraint.head, DataType) and constraint.head.sort == "class"


def _check_methods(surroundings: Surroundings, data: DataType, instance: Definition, written: surface.Instance) -> None:
    pattern_rules.distinct_names([method.name for method in written.methods])
    given = {_position(data, method.name): method for method in written.methods}
    telescope, constraint = _binders(instance.type)
    for position, method in enumerate(instance.methods):
        if position < data.superclasses:
            method.body = _evidence(surroundings, instance, method.type, len(telescope))
        elif position in given:
            method.span = given[position].name.span
            give_body(method, surroundings, given[position])
        elif method.name in data.defaults:
            default: Term = Ref(data.defaults[method.name])
            for application in unapply(constraint)[1]:
                default = App(default, application.argument, Mode.FORALL)
            body = App(default, instantiate(Ref(instance), telescope), Mode.INSTANCE)
            method.body = substitute(abstract(telescope, body), {})
        else:
            raise declaration_errors.MissingMethod(written.head.span, method.name).error()


def _evidence(surroundings: Surroundings, instance: Definition, type: Term, binders: int) -> Term:
    """Proves a superclass constraint under the instance's own."""

    def build(el: Elaborator) -> Typed:
        telescope, constraint = _binders(type, binders)
        for var, mode in telescope:
            el.solver.assume_variable(var, mode)
        evidence = require(el.solver, el.solver.eval(constraint), Need(instance.span))
        return abstract(telescope, evidence), el.solver.eval(type)

    return conclude(strategies.check(surroundings, build), type)[0]
