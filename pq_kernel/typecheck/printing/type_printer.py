"""Types as text, in the syntax that users write."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from itertools import count

from pq_kernel.core import Global, Mode, Primitive, Var
from pq_kernel.core.builtins import CIRC, QCHAN, TYPE
from pq_kernel.syntax.tokens import SYMBOLIC_NAMES
from pq_kernel.typecheck.normalise.lifted_types import as_lifted, binds_lift
from pq_kernel.typecheck.normalise.normaliser import Normaliser
from pq_kernel.typecheck.normalise.polynomials import is_power
from pq_kernel.typecheck.normalise.semantic_values import (
    NOTHING,
    Flex,
    Matching,
    Meta,
    Rigid,
    Value,
    VBang,
    VLam,
    VNat,
    VPair,
    VPi,
    VReal,
    VSigma,
    VSuspend,
    as_variable,
    explicit_arguments,
    is_global,
)
from pq_kernel.typecheck.normalise.substitution import quote
from pq_kernel.typecheck.normalise.term_traversal import free_variables, pattern_variables
from pq_kernel.typecheck.printing.pattern_printer import show_pattern

ARROW, OPERATOR, SUM, PRODUCT, POWER, BANG, APPLICATION, ATOM = range(8)
_SPELLINGS = {"natAdd": "+", "natSub": "-", "natMul": "*", "natPow": "^", "natEq": "==", "natLess": "<"}
_LEVELS = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}
_MAX_NODES = 2_000
_HUGE = 10**60

Text = tuple[str, int]  # with the level of its outermost operator


def numbered_names(stems: Sequence[str]) -> Iterator[str]:
    """`a`, `b`, and then `a1`, `b1` and so on, without end."""
    yield from stems
    for number in count(1):
        yield from [f"{stem}{number}" for stem in stems]


def _bracketed(text: Text, level: int) -> str:
    return text[0] if text[1] >= level else f"({text[0]})"


class Printer:
    """One printer serves a whole message, so that different things of one name are told apart."""

    def __init__(self, normaliser: Normaliser, in_scope: Container[str] = (), hidden: str = "") -> None:
        """`hidden` is a name in scope that is about to be bound anew."""
        self.normaliser = normaliser
        self.names: dict[Var | Meta, str] = {}
        self.globals: dict[str, set[Global]] = {}
        self.mentioned: set[Var] = set()  # shown by name or by value
        self._in_scope = lambda name: name in in_scope and name != hidden
        self._nodes = 0

    def show(self, value: Value) -> str:
        self._nodes = 0
        for var in free_variables(quote(value)):
            self.mentioned.add(var)
            if not var.erased:
                self.name(var)  # the user's own variables keep their names
        return self._text(value, outermost=True)[0]

    def name(self, thing: Var | Meta, avoid: Callable[[str], bool] = lambda name: False) -> str:
        if thing not in self.names:
            base = thing.name.lstrip("%_") or ("a" if isinstance(thing, Meta) else "x")
            taken = set(self.names.values())
            letters = "abcdefgh" if base == "a" and isinstance(thing, Meta) else [base]
            self.names[thing] = next(name for name in numbered_names(letters) if name not in taken and not avoid(name))
        return self.names[thing]

    def _at(self, level: int, value: Value) -> str:
        return _bracketed(self._text(value), level)

    def _simplified(self, value: Value) -> Value:
        """Works out numbers and matches, and leaves every other name as it was written."""
        normaliser = self.normaliser
        value = normaliser.resolve(value)
        forced = normaliser.glance(value) or value
        if not isinstance(value, Rigid) or (isinstance(forced, VNat) and not forced.products):
            return forced
        head = value.head
        if isinstance(head, Var):
            return forced if head.name.startswith("%") or (head.erased and as_variable(forced)) else value
        return forced if head.library and (isinstance(forced, VNat) or head.name in ("+", "-", "*", "^")) else value

    def _text(self, value: Value, outermost: bool = False) -> Text:
        self._nodes += 1
        if self._nodes > _MAX_NODES:
            return "…", ATOM
        value = self._simplified(value)
        match value:
            case Rigid():
                return self._rigid(value)
            case Flex():
                return self._applied(self._unknown(value.meta), explicit_arguments(value.spine))
            case VPi():
                return self._function_type(value, outermost)
            case VSigma():
                return self._pair_type(value)
            case VBang():
                return f"!{self._at(APPLICATION, value.type)}", BANG
            case VNat():
                return self._natural(value)
            case VReal():
                return repr(value.value), ATOM if value.value >= 0 else SUM
            case VPair():
                left = self._at(ARROW, value.left)
                flat = isinstance(self._simplified(value.left), VPair)
                return f"({left[1:-1] if flat else left}, {self._at(ARROW, value.right)})", ATOM
            case VSuspend():
                return self._text(self.normaliser.apply(value, NOTHING, None))
            case VLam():
                var = Var(value.term.var.name, value.term.var.type)
                prefix = f"\\{self.name(var)} -> " if value.term.mode is Mode.EXPLICIT else ""
                return prefix + self._at(ARROW, self.normaliser.apply(value, Rigid(var))), ARROW
            case Matching():
                return self._matching(value)
        return "…", ATOM

    def _unknown(self, meta: Meta) -> str:
        if meta.numeric:
            return "Nat"  # which it will be, unless something says otherwise
        return "_" if meta.goal else self.name(meta)

    def _applied(self, name: str, arguments: list[Value]) -> Text:
        return " ".join([name, *[self._at(ATOM, a) for a in arguments]]), APPLICATION if arguments else ATOM

    def _rigid(self, value: Rigid) -> Text:
        head = value.head
        arguments = explicit_arguments(value.spine)
        if isinstance(head, Var):
            return self._applied(self.name(head), arguments)
        self.globals.setdefault(head.name, set()).add(head)
        name = _SPELLINGS.get(head.operation, head.name) if isinstance(head, Primitive) else head.name
        if head in (CIRC, QCHAN) and len(arguments) == 2:
            return f"{name}({self._at(ARROW, arguments[0])}, {self._at(ARROW, arguments[1])})", ATOM
        if name[0].isalpha() or name[0] in "_(%" + SYMBOLIC_NAMES:
            return self._applied("[]" if name == "VNil" else name, arguments)
        if len(arguments) != 2:
            return self._applied(f"({name})", arguments)
        level = _LEVELS.get(name, OPERATOR)
        left = self._at(level if level in (SUM, PRODUCT) else level + 1, arguments[0])
        return f"{left} {name} {self._at(level + 1, arguments[1])}", level

    def _natural(self, value: VNat) -> Text:
        number = str(value.constant) if value.constant < _HUGE else "(a huge number)"
        summands = []
        for coefficient, atoms in value.products:
            product = self._product(atoms)
            summands.append(product if coefficient == 1 else f"{coefficient} * {product}")
        if not summands:
            return number, ATOM
        if value.constant:
            summands.append(number)
        return " + ".join(summands), SUM if len(summands) > 1 else PRODUCT

    def _product(self, atoms: Sequence[Value]) -> str:
        """The normal form has `2 ^ n * 2 ^ n` where people write `4 ^ n`."""
        factors: list[str] = []
        powers: dict[str, tuple[int, int]] = {}  # for each exponent, its place among the factors and its base
        for atom in atoms:
            base = atom.arguments[0] if isinstance(atom, Rigid) and is_power(atom) else None
            if isinstance(atom, Rigid) and isinstance(base, VNat) and not base.products:
                exponent = self._at(POWER + 1, atom.arguments[1])
                place, earlier = powers.get(exponent, (len(factors), 1))
                if (number := earlier * base.constant) < _HUGE:
                    powers[exponent] = place, number
                    factors[place : place + 1] = [f"{number} ^ {exponent}"]
                    continue
            factors.append(self._at(POWER, atom))
        return " * ".join(factors)

    def _under(self, binder: VPi | VSigma, outermost: bool = False) -> tuple[str, Text]:
        """The name of a binder, if what is shown under it mentions it, and that text."""
        var, body = self.normaliser.open(binder)
        text = self._text(body, outermost)
        name = self.names.get(var, "")
        if not (outermost and isinstance(binder, VPi) and binder.mode is Mode.FORALL):
            self.names.pop(var, None)
        return name, text

    def _function_type(self, type: VPi, outermost: bool) -> Text:
        if type.mode in (Mode.INSTANCE, Mode.EVIDENCE):
            constraints = []
            rest: Value = type
            while isinstance(rest, VPi) and rest.mode in (Mode.INSTANCE, Mode.EVIDENCE):
                constraints.append(self._text(rest.domain))
                rest = self.normaliser.resolve(self.normaliser.open(rest)[1])
            bare = len(constraints) == 1 and constraints[0][1] > ARROW
            listed = ", ".join([text for text, _ in constraints])
            return f"{listed if bare else f'({listed})'} => {self._text(rest, outermost)[0]}", ARROW
        if type.mode is Mode.FORALL and outermost:
            return self._under(type, outermost)[1]
        domain, level = self._text(type.domain)
        name, (body, _) = self._under(type, outermost)
        binding = f"{name or type.term.var.name} : {domain}"
        if type.mode is Mode.FORALL:
            prefix = f"forall {name or '_'}" if domain == "Type" else f"forall ({binding})"
        elif type.mode is Mode.IMPLICIT:
            prefix = f"{{{binding}}}"
        else:
            prefix = f"({binding})" if name else _bracketed((domain, level), OPERATOR)
        return f"{prefix} -> {body}", ARROW

    def _pair_type(self, type: VSigma) -> Text:
        if binds_lift(self.normaliser, type):
            var, lifted = self.normaliser.open(type)
            if isinstance(self._simplified(lifted), Matching):
                self.name(var, avoid=self._in_scope)  # with a name that is in scope, it would read as the other form
                text = self._text(lifted)
                del self.names[var]
                return text
        domain = self._text(type.domain)
        name, body = self._under(type)
        if name:
            return f"({name} : {domain[0]}) * {_bracketed(body, PRODUCT)}", ARROW
        return f"{_bracketed(domain, PRODUCT)} * {_bracketed(body, POWER)}", PRODUCT

    def _matching(self, value: Matching) -> Text:
        lifted = as_lifted(self.normaliser, value)
        if lifted is not None:
            condition, no, yes = [self._at(ARROW, part) for part in lifted]
            is_type = is_global(self.normaliser.force(self.normaliser.eval(value.term.type, value.env)), TYPE)
            if is_type and as_variable(self._simplified(lifted[0])):
                return f"{condition} {{{no}}} {{{yes}}}", APPLICATION
            return f"if {condition} then {yes} else {no}", ARROW
        arms = []
        for arm in value.term.arms:
            self.names.update({var: var.name for pattern in arm.patterns for var in pattern_variables(pattern)})
            body = self._at(OPERATOR, self.normaliser.eval(arm.body, value.env))
            arms.append(f"{', '.join([show_pattern(pattern) for pattern in arm.patterns])} -> {body}")
        scrutinees = ", ".join([self._at(ARROW, scrutinee) for scrutinee in value.scrutinees])
        return f"case {scrutinees} of {'; '.join(arms)}", ARROW
