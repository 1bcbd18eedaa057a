"""What persists between cells: declarations and statement variables. All of it is immutable."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.core import Constructor, DataType, Definition, Global, Var
from pq_kernel.limits import Limits
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.surface import Dialect, Fixity
from pq_kernel.typecheck.added_names import fixity_key
from pq_kernel.typecheck.persistent_map import PersistentMap, extended

if TYPE_CHECKING:
    from pq_kernel.typecheck.recovery.watching import Watcher
    from pq_kernel.verify.verifier import VerifiedVariable

Instances = Mapping[DataType, tuple[Definition, ...]]


class Declarations(NamedTuple):
    names: Mapping[str, Global] = {}
    fixities: Mapping[str, Fixity] = {}
    instances: Instances = {}
    modules: Mapping[Path, Module] = {}
    # For each name, the user's definitions that mention a global of that name, by their own names, oldest first.
    users: Mapping[str, Mapping[str, Definition]] = {}

    def adding(self, *declared: Global) -> Declarations:
        """A constructor may share its name with a type, which then stays in reach under "Name type"."""
        names: dict[str, Global] = {}
        for target in declared:
            hidden = names.get(target.name) or self.names.get(target.name)
            if isinstance(target, Constructor) and isinstance(hidden, DataType):
                names[f"{target.name} type"] = hidden
            names[target.name] = target
        return self._replace(names=extended(self.names, names))

    def fixity(self, operator: str, meaning: Callable[[str], object] | None = None) -> Fixity | None:
        """`meaning` looks a name up, where there are more names in scope than these."""
        declared, library = self.fixities.get(operator), self.fixities.get(fixity_key(operator, in_library=True))
        if declared is not None or library is None:
            return declared
        target = (meaning or self.names.get)(operator)
        return library if isinstance(target, Global) and target.library else None

    def fixities_in(self, chain: surface.Chain, meaning: Callable[[str], object] | None = None) -> dict[str, Fixity]:
        operators = {part.text for part in chain.parts if isinstance(part, surface.Operator)}
        return {operator: fixity for operator in operators if (fixity := self.fixity(operator, meaning))}

    def type_named(self, name: str) -> Global | None:
        target = self.names.get(name)
        return self.names.get(f"{name} type", target) if isinstance(target, Constructor) else target


class Module(NamedTuple):
    """What a file declares, its own imports included, and the text of each file that went into it."""

    exports: Declarations
    texts: Mapping[Path, str]
    notes: tuple[str, ...] = ()  # on how an OpenQASM file was read


class Variable(NamedTuple):
    """A statement variable, with its type as text. A linear one that has been used stays, for the message."""

    var: Var
    type: str
    linear: bool
    used_at: Span | None = None
    relies_on_reuse: bool = False  # its code calls an argument at each use of a suspension, by an inferred `!`

    @property
    def is_owed(self) -> bool:
        """Whether it is linear, and has still to be used."""
        return self.linear and self.used_at is None


Variables = Mapping[str, Variable]


class VerifiedVariables(PersistentMap[Variable]):
    """Statement variables together with what the second checker knows of them, so that both are undone as one.

    `bindings` go by stamp and not by name, since the type of a variable may mention one that has been hidden.
    """

    __slots__ = ("bindings",)

    def __init__(self, variables: Variables, bindings: Mapping[str, VerifiedVariable]) -> None:
        super().__init__(variables._layers if isinstance(variables, PersistentMap) else (variables,))
        self.bindings = bindings


class Scope(NamedTuple):
    declarations: Declarations
    variables: Variables = {}

    def meaning(self, name: str) -> Variable | Global | None:
        return self.variables.get(name) or self.declarations.names.get(name)

    def context(self) -> dict[str, str]:
        """The statement variables that can still be used, with their types."""
        return {name: variable.type for name, variable in self.variables.items() if variable.used_at is None}


class Options(NamedTuple):
    affine: bool = False
    limits: Limits = Limits()
    directory: Path | None = None  # where a cell's imports are looked for
    on_note: Callable[[Span, str], object] | None = None  # is told of code that may not mean what it seems to
    watcher: Watcher | None = None  # for an analysis, whose results are never run


class Surroundings(NamedTuple):
    """Everything that one declaration or statement is checked against."""

    scope: Scope
    options: Options
    prelude: Mapping[str, Global]  # what literals and other sugar mean, whatever has been shadowed
    dialect: Dialect = "pq"
    library: bool = False
    trusted: bool = False  # the prelude, which the tests check in full
    sees_variables: bool = False
    overlooks_linearity: bool = False  # for a term that is only shown, to explain why it is refused
    ahead: Callable[[str], Global | None] = lambda name: None  # a declaration further down the same cell
    # Infers a local function as if it stood at the top level. The rules are given it, since it is built on them.
    infer_definition: Callable[[Surroundings, surface.Definition], Definition] | None = None

    def adding(self, *declared: Global) -> Surroundings:
        return self.with_declarations(self.scope.declarations.adding(*declared))

    def with_declarations(self, declarations: Declarations) -> Surroundings:
        return self._replace(scope=self.scope._replace(declarations=declarations))
