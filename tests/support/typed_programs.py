"""Random well-typed programs in either dialect, which know where each qubit is used."""

import random
from typing import NamedTuple

QUBIT, BIT, FUNCTION, HELD = "Qubit", "Bit", "(Qubit -> Qubit)", "Held"  # a pair type is a tuple, a Vec its length

_SHARED = """
data Held = Empty | One Qubit | Two Qubit Qubit
data Tagged (q : Qubit) = Tag

merge : !(Qubit -> Qubit -> Qubit)
merge a b = let (a, b) = {cnot} a b
                u = Discard ({meas} b)
            in a

twice : !(forall a -> !(a -> a) -> a -> a)
twice f x = f (f x)

each : !(forall a (n : Nat) -> !(a -> a) -> Vec a n -> Vec a n)
each f v = case v of
             VNil -> VNil
             VCons x rest -> VCons (f x) (each f rest)
"""
PREAMBLES = {
    "pq": _SHARED.format(cnot="CNOT", meas="Meas"),
    "dpq": """module Generated where
data Bool = False | True
data Nat = Z | S Nat
object Qubit
object Bit
simple Vec a : Nat -> Type where
  Vec a Z = VNil
  Vec a (S n) = VCons a (Vec a n)
gate Init0 : Unit -> Qubit
gate H : Qubit -> Qubit
gate TGate : Qubit -> Qubit
gate CNot : Qubit -> Qubit -> Qubit * Qubit
gate Mea : Qubit -> Bit
gate Discard : Bit -> Unit
"""
    + _SHARED.format(cnot="CNot", meas="Mea"),
}


class Use:
    """The one use of a qubit on some path."""

    def __init__(self, name):
        self.name = name


class Block(NamedTuple):
    """Lines that start in one column."""

    lines: list


class Program(NamedTuple):
    """Declarations, the last of which is `main`, a circuit."""

    declarations: list
    uses: list[Use]
    features: set[str]

    def text(self, changed=None, into=""):
        """`into` is what one use becomes, with `{0}` for the variable."""
        lines = [""]

        def write(part):
            if isinstance(part, Block):
                column = len(lines[-1])
                for position, line in enumerate(part.lines):
                    lines.extend([" " * column] * (position > 0))
                    write(line)
            elif isinstance(part, list):
                for piece in part:
                    write(piece)
            else:
                lines[-1] += part if isinstance(part, str) else into.format(part.name) if part is changed else part.name

        write(Block(self.declarations))
        return "\n".join(lines) + "\n"


def written(type):
    if isinstance(type, tuple):
        return f"({written(type[0])} * {written(type[1])})"
    return f"(Vec Qubit {type})" if isinstance(type, int) else type


def _call(*parts):
    return ["(", parts[0], *[[" ", part] for part in parts[1:]], ")"]


def _let(pattern, value, body):
    return ["(let ", pattern, " = ", value, " in ", body, ")"]


def _case(subject, *arms):
    return ["(case ", subject, " of ", Block([[pattern, " -> ", body] for pattern, body in arms]), ")"]


def generate(seed, dialect, size=4):
    writer = _Writer(random.Random(f"{dialect} {seed}"), dialect)
    wires, result = writer.type(simple=True), writer.type(simple=True)
    name = writer.define([wires], result, size)
    return Program([*writer.declarations, f"main = box {written(wires)} {name}"], writer.uses, writer.features)


class _Writer:
    """Each rule writes a term of the `goal` type that uses every variable of `owed`, a dict of types, exactly once."""

    def __init__(self, dice, dialect):
        self.dice, self.pq = dice, dialect == "pq"
        self.declarations, self.uses, self.features = [], [], set()
        self.conditions = []
        self.names = 0
        self.rules = [self.binding, self.branch, self.lift, self.helper, self.box, self.higher_order]
        self.rules += [self.annotated_lambda, self.dependent_lambda, self.sized_lambda, self.reusable]

    def name(self, stem="x"):
        self.names += 1
        return f"{stem}{self.names}"

    def type(self, simple=False, depth=2):
        choices = [QUBIT, QUBIT, BIT, self.dice.randint(0, 2), *[FUNCTION, HELD] * (not simple)]
        if depth and self.dice.random() < 0.35:
            return self.type(simple, depth - 1), self.type(simple, depth - 1)
        return self.dice.choice(choices)

    def share(self, owed, ways=2):
        shares = [{} for _ in range(ways)]
        for name, type in owed.items():
            self.dice.choice(shares)[name] = type
        return shares

    def use(self, name, type):
        if type != QUBIT:
            return name
        self.uses.append(Use(name))
        return self.uses[-1]

    def term(self, goal, owed, size):
        if size > 0 and self.dice.random() < 0.8:
            rule = self.dice.choice(self.rules)
            self.features.add(rule.__name__)
            return rule(goal, owed, size - 1)
        if list(owed.values()) == [goal] and self.dice.random() < 0.7:
            return self.use(*owed, goal)
        for name, type in owed.items():
            if type != QUBIT:
                return self.take_apart(name, type, goal, {k: t for k, t in owed.items() if k != name}, size - 1)
        return self.build(goal, owed, size - 1)

    def build(self, goal, owed, size):
        left, right = self.share(owed)
        if goal == QUBIT:
            if len(owed) > 1:
                return _call("merge", self.term(QUBIT, left, size), self.term(QUBIT, right, size))
            gate = self.dice.choice(["H", "T" if self.pq else "TGate"])
            return _call(gate, self.use(*owed, QUBIT) if owed else "(Init0 ())")
        if goal == BIT:
            return _call("Meas" if self.pq else "Mea", self.term(QUBIT, owed, size))
        if goal == FUNCTION:
            return self.function(QUBIT, QUBIT, owed, size, annotated=not self.pq)
        if goal == HELD:
            parts = [self.term(QUBIT, share, size) for share in (left, right) if share]
            return _call(["Empty", "One", "Two"][len(parts)], *parts)
        if isinstance(goal, tuple):
            first, second = self.term(goal[0], left, size), self.term(goal[1], right, size)
            gate = "CNOT" if self.pq else "CNot"
            return _call(gate, first, second) if goal == (QUBIT, QUBIT) else ["(", first, ", ", second, ")"]
        if goal:
            return _call("VCons", self.term(QUBIT, left, size), self.term(goal - 1, right, size))
        empty = "(VNil : Vec Qubit 0)"
        return _let(self.name("u"), _call("Discard", self.term(BIT, owed, size)), empty) if owed else empty

    def pattern(self, type, nested):
        """A pattern that cannot fail, and its variables."""
        if not (nested and isinstance(type, tuple | int)):
            return (name := self.name()), {name: type}
        parts = type if isinstance(type, tuple) else [QUBIT] * type
        patterns = [self.pattern(part, self.pq and self.dice.random() < 0.7) for part in parts]
        text = ", ".join(text for text, _ in patterns)
        self.features.update(["nested pattern"] * ("(" in text or "[" in text))
        variables = {name: type for _, bound in patterns for name, type in bound.items()}
        return f"({text})" if isinstance(type, tuple) else f"[{text}]", variables

    def take_apart(self, name, type, goal, owed, size):
        def rest(**bound):
            return self.term(goal, owed | bound, size)

        one, two = self.name(), self.name()
        if type == BIT:
            return _let(one, _call("Discard", name), rest())
        if type == FUNCTION:
            return _let(name, _call(name, "(Init0 ())"), rest(**{name: QUBIT}))
        if type == HELD:
            arms = [("Empty", rest()), (f"One {one}", rest(**{one: QUBIT}))]
            return _case(name, *arms, (f"Two {one} {two}", rest(**{one: QUBIT, two: QUBIT})))
        if isinstance(type, tuple) or self.pq:
            pattern, bound = self.pattern(type, nested=True)
            return _let(pattern, name, rest(**bound))
        return _case(name, (f"VCons {one} {two}", rest(**{one: QUBIT, two: type - 1})) if type else ("VNil", rest()))

    def function(self, domain, result, owed, size, annotated):
        pattern, bound = self.pattern(domain, self.pq and not annotated)
        binder = f"({pattern} : {written(domain)})" if annotated else pattern
        return ["(\\", binder, " -> ", self.term(result, owed | bound, size), ")"]

    def then(self, value, type, goal, owed, size):
        name = self.name()
        return _let(name, value, self.term(goal, owed | {name: type}, size))

    def define(self, domains, result, size):
        name, signed = self.name("f"), self.dice.random() < 0.5
        self.features.add("signature" if signed else "no signature")
        patterns = [self.pattern(domain, self.pq and self.dice.random() < 0.6) for domain in domains]
        binders = [
            text if signed or self.pq else f"({text} : {written(domain)})"
            for (text, _), domain in zip(patterns, domains, strict=True)
        ]
        outer, self.conditions = self.conditions, []
        body = self.term(result, {name: type for _, bound in patterns for name, type in bound.items()}, size)
        self.conditions = outer
        if signed:
            self.declarations.append(f"{name} : !({' -> '.join(map(written, [*domains, result]))})")
        self.declarations.append([f"{name} {' '.join(binders)} = ", body])
        return name

    def binding(self, goal, owed, size):
        type, (now, later) = self.type(), self.share(owed)
        return self.then(self.term(type, now, size), type, goal, later, size)

    def branch(self, goal, owed, size):
        condition = self.dice.choice(self.conditions or ["True", "False"])
        yes, no = self.term(goal, owed, size), self.term(goal, owed, size - 1)
        if self.dice.random() < 0.5:
            return _case(condition, ("False", no), ("True", yes))
        return ["(if ", condition, " then ", yes, " else ", no, ")"]

    def lift(self, goal, owed, size):
        name, (now, later) = self.name("u"), self.share(owed)
        value = _call("dynlift", self.term(BIT, now, size - 1))
        self.conditions.append(name)
        body = self.branch(goal, later, size)
        self.conditions.pop()
        return _let(name, value, body)

    def helper(self, goal, owed, size):
        shares = self.share(owed, self.dice.randint(1, 2))
        domains = [self.type() for _ in shares]
        arguments = [self.term(domain, share, size - 1) for domain, share in zip(domains, shares, strict=True)]
        return _call(self.define(domains, goal, size), *arguments)

    def box(self, goal, owed, size):
        wires, result, (now, later) = self.type(simple=True), self.type(simple=True), self.share(owed)
        circuit = _call("box", written(wires), self.function(wires, result, {}, size, annotated=False))
        return self.then(_call("unbox", circuit, self.term(wires, now, size - 1)), result, goal, later, size - 1)

    def higher_order(self, goal, owed, size):
        step = self.function(goal, goal, {}, size, annotated=self.dice.random() < 0.5)
        return _call("twice", step, self.term(goal, owed, size - 1))

    def reusable(self, goal, owed, size):
        name, step = self.name("g"), self.function(goal, goal, {}, size, annotated=False)
        bindings = Block([f"{name} : !({written(goal)} -> {written(goal)})", [name, " = ", step]])
        return ["(let ", bindings, " in ", _call(name, _call(name, self.term(goal, owed, size - 1))), ")"]

    def annotated_lambda(self, goal, owed, size):
        type, (inside, outside) = self.type(), self.share(owed)
        return _call(self.function(type, goal, inside, size, annotated=True), self.term(type, outside, size - 1))

    def dependent_lambda(self, goal, owed, size):
        """Its result type mentions its qubit."""
        qubit, result, (inside, outside) = self.name(), self.name(), self.share(owed)
        body = self.term(goal, inside | {qubit: QUBIT}, size)
        function = [f"(\\({qubit} : Qubit) -> ((Tag : Tagged {qubit}), ", body, "))"]
        argument = self.name()
        opened = _let(
            f"({self.name('t')}, {result})", _call(function, self.use(argument, QUBIT)), self.use(result, goal)
        )
        return _let(argument, self.term(QUBIT, outside, size - 1), opened)

    def sized_lambda(self, goal, owed, size):
        length, (now, later) = self.dice.randint(0, 2), self.share(owed)
        step = self.function(QUBIT, QUBIT, {}, size - 1, annotated=False)
        function = ["(\\(n : Nat) -> \\(v : Vec Qubit n) -> each ", step, " v)"]
        return self.then(_call(function, str(length), self.term(length, now, size - 1)), length, goal, later, size)
