"""A record of the second checker's judgments as the papers would write it: one rule at a time, with its contexts."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from pq_kernel import core
from pq_kernel.core import Mode, Term, Var
from pq_kernel.core.builtins import UNIT_VALUE
from pq_kernel.core.match_forms import match_form
from pq_kernel.core.paper_forms import paper_form
from pq_kernel.verify.conversion.domain import CHECKED, Atom, Env, Value, as_atom, as_data
from pq_kernel.verify.observing.recording_checker import Judgment, RecordingChecker

_RULES: dict[type[Term], str] = {
    core.Local: "var",
    core.Lit: "numeral",
    core.App: "app",
    core.Lam: "lam",
    core.Pair: "pair",
    core.Let: "let",
    core.LetRec: "rec",
    core.Suspend: "lift",
    core.Force: "force",
    core.Drop: "drop",
    core.Shape: "shape",
    core.Pi: "function type",
    core.Sigma: "pair type",
    core.Bang: "bang type",
}
_AXIOMS = {"box": "box", "boxChan": "box", "unbox": "unbox", "unboxChan": "unbox", "dynlift": "dynlift"}


class Assumption(NamedTuple):
    var: Var
    type: Term


@dataclass
class Derivation:
    """Φ; Γ ⊢ M : A, by a rule from premises. `wanted` is the type that the rule below takes it at."""

    term: Term
    type: Term
    wanted: Term | None
    parameters: list[Assumption]
    linear: list[Assumption]
    known: list[tuple[Var, Term]]  # what the matches round it have shown its variables to be
    rule: str = ""
    lifted: list[Var] = field(default_factory=list)  # the Booleans that it binds to what comes of a dynamic lift
    faults: list[tuple[Var, str]] = field(default_factory=list)
    premises: list[Derivation] = field(default_factory=list)
    is_folded: bool = False


def is_unwritten(mode: Mode) -> bool:
    """Whether an argument is a type, evidence or a dictionary, which the papers' rules do not have."""
    return mode.erased or mode is Mode.INSTANCE


def derivation(checker: RecordingChecker, root: Judgment, depth: int, most: int) -> Derivation:
    """At most `depth` rules deep, and about `most` in all. The way to a fault is never folded."""
    reader = _Reader(checker)
    whole = reader.conclusion(root, [])
    pending, count = deque([(whole, root, 1)]), 1
    while pending:
        node, judgment, level = pending.popleft()
        judgment, premises = reader.last_rule(node, judgment)
        if premises and (level > depth or count >= most) and not (judgment.has_fault and count < 4 * most):
            node.is_folded = True
            continue
        count += len(premises)
        for premise, unused in zip(premises, reader.split(node, judgment, premises), strict=True):
            node.premises.append(reader.conclusion(premise, unused))
            pending.append((node.premises[-1], premise, level + 1))
    return whole


class _Reader:
    def __init__(self, checker: RecordingChecker) -> None:
        self.checker = checker
        self._linear: dict[tuple[Atom, int], bool] = {}
        self._captured: set[Atom] = set()  # those whose outermost `lift` has been blamed

    def conclusion(self, judgment: Judgment, unused: list[Atom]) -> Derivation:
        checker = self.checker
        with checker.under(judgment.facts):
            scope, refined = self._scope(judgment.env), judgment.facts.refined
            linear = {atom: None for atom in scope if not atom.erased and self._is_linear(atom)}
            return Derivation(
                judgment.term,
                checker.read_back(judgment.type),
                None if judgment.wanted in (None, judgment.type) else checker.read_back(judgment.wanted),
                [self._assumption(atom) for atom in scope if atom not in linear],
                [self._assumption(atom) for atom in linear if atom in judgment.used or atom in unused],
                [(checker.variables[atom], checker.read_back(refined[atom])) for atom in scope if atom in refined],
            )

    def _is_linear(self, atom: Atom) -> bool:
        key = atom, id(self.checker.facts)  # the judgments keep their facts alive
        if key not in self._linear:
            self.checker.fuel = self.checker.budget
            self._linear[key] = self.checker.usage.is_linear(atom)
        return self._linear[key]

    def _scope(self, env: Env) -> list[Atom]:
        atoms = []
        while isinstance(env, tuple):
            atoms.append(as_atom(env[1]))
            env = env[2]
        return sorted([atom for atom in (*atoms, *self.checker.earlier) if atom], key=lambda atom: atom.age)

    def _assumption(self, atom: Atom) -> Assumption:
        assert atom.type is not None
        return Assumption(self.checker.variables[atom], self.checker.read_back(atom.type))

    def last_rule(self, node: Derivation, judgment: Judgment) -> tuple[Judgment, list[Judgment]]:
        """Names the rule, and gives its premises. Steps that the papers leave unwritten are passed through."""
        while True:
            term = judgment.term
            form = paper_form(term)
            if isinstance(term, core.NoDynLift) or (isinstance(term, core.Let) and term.var.erased) or form == "lift":
                judgment = judgment.premises[-1]
            elif isinstance(term, core.App) and is_unwritten(term.mode):
                judgment = self._function_of(judgment, term)
            else:
                break
        node.rule, premises = _RULES.get(type(term), "const"), judgment.premises
        if form in ("gate", "numeral"):
            node.rule, premises = "const" if form == "gate" else form, []
        elif form:
            node.rule, premises = form, premises[-1].premises if form == "apply" else premises[-1:]
        elif isinstance(term, core.App):
            premises = [self._function_of(judgment, term), premises[-1]]
        elif isinstance(term, core.Lam) and is_unwritten(term.mode):
            node.rule = "implicit lam"
            while isinstance(inner := premises[0].term, core.Lam) and is_unwritten(inner.mode):
                premises = premises[0].premises
        elif isinstance(term, core.Match):
            node.rule = match_form(term)
        elif isinstance(term, core.Ref):
            node.rule = (
                "unit" if term.target is UNIT_VALUE else _AXIOMS.get(getattr(term.target, "operation", ""), "const")
            )
        if isinstance(term, core.Let | core.Match):
            node.lifted = self._lifted(judgment, term)
        return judgment, premises

    def _function_of(self, judgment: Judgment, term: core.App) -> Judgment:
        """The checker takes all the arguments of a call at once, so it is asked again about all but the last."""
        premises = judgment.premises if term.mode.erased else judgment.premises[:-1]
        if not isinstance(term.function, core.App | core.Ref):
            return premises[0]
        function = Judgment(term.function, judgment.env, judgment.facts)
        with self.checker.under(judgment.facts), self.checker.staged(CHECKED):
            self.checker.fuel = self.checker.budget
            function.type = self.checker.infer(term.function, judgment.env)
        for premise in premises:
            function.rests_on(premise)
        return function

    def _lifted(self, judgment: Judgment, term: core.Let | core.Match) -> list[Var]:
        values = [term.value] if isinstance(term, core.Let) else term.scrutinees
        bound = [atom for body in judgment.premises[len(values) :] for atom in self._bound_for(body, judgment)]
        booleans = [atom for atom in bound if atom.type and self._is_boolean(atom.type)]
        lifts = booleans and any([self.checker.may_lift(value, {}) for value in values])
        return [self.checker.variables[atom] for atom in booleans] if lifts else []

    def _is_boolean(self, type: Value) -> bool:
        self.checker.fuel = self.checker.budget
        return getattr(as_data(self.checker.reduce(type)), "name", "") == "Bool"

    def _bound_for(self, premise: Judgment, conclusion: Judgment) -> list[Atom]:
        return [atom for atom in self._scope(premise.env) if atom.age > conclusion.age]

    def split(self, node: Derivation, judgment: Judgment, premises: list[Judgment]) -> list[list[Atom]]:
        """Notes how the rule fails to split its linear context, if it does. Gives what each premise leaves unused."""
        term, unused = judgment.term, [list[Atom]() for _ in premises]
        shared = len(term.scrutinees) if isinstance(term, core.Match) else len(premises)  # the arms are alternatives
        faults = {(atom, why): None for atom, why in judgment.faults if why not in ("used twice", "captured by a lift")}
        for atom, why in faults:
            for index, premise in enumerate(premises):
                is_owed = atom in self._bound_for(premise, judgment) if why == "never used" else index >= shared
                if is_owed and atom not in premise.used:
                    unused[index].append(atom)
        for atom in judgment.used:
            known, takers = self.checker.faults.get(atom, ()), [atom in premise.used for premise in premises]
            if "used twice" in known and sum(takers[:shared]) + any(takers[shared:]) > 1:
                faults[atom, "used twice"] = None
            if "captured by a lift" in known and isinstance(term, core.Suspend) and atom not in self._captured:
                self._captured.add(atom)
                faults[atom, "captured by a lift"] = None
        node.faults = [(self.checker.variables[atom], why) for atom, why in faults]
        return unused
