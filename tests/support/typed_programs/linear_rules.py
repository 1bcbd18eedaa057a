"""Rules that write well-typed terms in either dialect: functions, data, boxes and dynamic lifting."""

from .generated_types import BIT, FUNCTION, HELD, QUBIT
from .program_text import Block, Edit, Program, Site, call, case, if_, joined, lambda_, let, one_of, pair, typed


class LinearWriter:
    """Each rule writes a term of the `goal` type that uses every variable of `owed`, a dict of types, exactly once."""

    def __init__(self, dice, dialect):
        self.dice, self.pq = dice, dialect == "pq"
        self.declarations, self.sites, self.features = [], [], set()
        self.conditions = []
        self.names = 0
        self.rules = [self.binding, self.branch, self.lift, self.helper, self.box, self.higher_order]
        self.rules += [self.annotated_lambda, self.dependent_lambda, self.sized_lambda, self.reusable]

    def program(self, size):
        wires, result = self.type(simple=True), self.type(simple=True)
        name = self.define([wires], result, size)
        main = ["main = box ", self.written(wires), " ", name]
        return Program([*self.declarations, main], self.sites, self.features)

    def site(self, kind, group=None):
        self.sites.append(Site(kind, group))
        return self.sites[-1]

    def name(self, stem="x"):
        self.names += 1
        return f"{stem}{self.names}"

    def type(self, simple=False, depth=2):
        choices = [QUBIT, QUBIT, BIT, self.dice.randint(0, 2), *[FUNCTION, HELD] * (not simple)]
        if depth and self.dice.random() < 0.35:
            return self.type(simple, depth - 1), self.type(simple, depth - 1)
        return self.dice.choice(choices)

    def written(self, type):
        if isinstance(type, tuple):
            return ["(", self.written(type[0]), " * ", self.written(type[1]), ")"]
        return f"(Vec Qubit {type})" if isinstance(type, int) else type

    def share(self, owed, ways=2):
        shares = [{} for _ in range(ways)]
        for name, type in owed.items():
            self.dice.choice(shares)[name] = type
        return shares

    def use(self, name, type):
        if type != QUBIT:
            return name
        once = Edit(self.site("dropped"), name, one_of("(Init0 ())"))
        return Edit(self.site("repeated"), once, one_of(call("merge", name, name)))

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
                return call("merge", self.term(QUBIT, left, size), self.term(QUBIT, right, size))
            gate = self.dice.choice(["H", "T" if self.pq else "TGate"])
            return call(gate, self.use(*owed, QUBIT) if owed else "(Init0 ())")
        if goal == BIT:
            return call("Meas" if self.pq else "Mea", self.term(QUBIT, owed, size))
        if goal == FUNCTION:
            return self.function(QUBIT, QUBIT, owed, size, annotated=not self.pq)
        if goal == HELD:
            parts = [self.term(QUBIT, share, size) for share in (left, right) if share]
            return call(["Empty", "One", "Two"][len(parts)], *parts)
        if isinstance(goal, tuple):
            first, second = self.term(goal[0], left, size), self.term(goal[1], right, size)
            gate = "CNOT" if self.pq else "CNot"
            return call(gate, first, second) if goal == (QUBIT, QUBIT) else pair(first, second)
        if goal:
            return call("VCons", self.term(QUBIT, left, size), self.term(goal - 1, right, size))
        empty = "(VNil : Vec Qubit 0)"
        return let(self.name("u"), call("Discard", self.term(BIT, owed, size)), empty) if owed else empty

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
            return let(one, call("Discard", name), rest())
        if type == FUNCTION:
            return let(name, call(name, "(Init0 ())"), rest(**{name: QUBIT}))
        if type == HELD:
            arms = [("Empty", rest()), (f"One {one}", rest(**{one: QUBIT}))]
            return case(name, *arms, (f"Two {one} {two}", rest(**{one: QUBIT, two: QUBIT})))
        if isinstance(type, tuple) or self.pq:
            pattern, bound = self.pattern(type, nested=True)
            return let(pattern, name, rest(**bound))
        return case(name, (f"VCons {one} {two}", rest(**{one: QUBIT, two: type - 1})) if type else ("VNil", rest()))

    def function(self, domain, result, owed, size, annotated):
        pattern, bound = self.pattern(domain, self.pq and not annotated)
        binder = typed(pattern, self.written(domain)) if annotated else pattern
        return lambda_(binder, self.term(result, owed | bound, size))

    def then(self, value, type, goal, owed, size):
        name = self.name()
        return let(name, value, self.term(goal, owed | {name: type}, size))

    def define(self, domains, result, size):
        name, signed = self.name("f"), self.dice.random() < 0.5
        self.features.add("signature" if signed else "no signature")
        patterns = [self.pattern(domain, self.pq and self.dice.random() < 0.6) for domain in domains]
        binders = [
            text if signed or self.pq else typed(text, self.written(domain))
            for (text, _), domain in zip(patterns, domains, strict=True)
        ]
        outer, self.conditions = self.conditions, []
        body = self.term(result, {name: type for _, bound in patterns for name, type in bound.items()}, size)
        self.conditions = outer
        if signed:
            self.declarations.append([name, " : !(", joined(" -> ", map(self.written, [*domains, result])), ")"])
        self.declarations.append([joined(" ", [name, *binders]), " = ", body])
        return name

    def binding(self, goal, owed, size):
        type, (now, later) = self.type(), self.share(owed)
        return self.then(self.term(type, now, size), type, goal, later, size)

    def branch(self, goal, owed, size):
        condition = self.dice.choice(self.conditions or ["True", "False"])
        yes, no = self.term(goal, owed, size), self.term(goal, owed, size - 1)
        if self.dice.random() < 0.5:
            return case(condition, ("False", no), ("True", yes))
        return if_(condition, yes, no)

    def lift(self, goal, owed, size):
        name, (now, later) = self.name("u"), self.share(owed)
        value = call("dynlift", self.term(BIT, now, size - 1))
        self.conditions.append(name)
        body = self.branch(goal, later, size)
        self.conditions.pop()
        return let(name, value, body)

    def helper(self, goal, owed, size):
        shares = self.share(owed, self.dice.randint(1, 2))
        domains = [self.type() for _ in shares]
        arguments = [self.term(domain, share, size - 1) for domain, share in zip(domains, shares, strict=True)]
        return call(self.define(domains, goal, size), *arguments)

    def box(self, goal, owed, size):
        wires, result, (now, later) = self.type(simple=True), self.type(simple=True), self.share(owed)
        circuit = call("box", self.written(wires), self.function(wires, result, {}, size, annotated=False))
        return self.then(call("unbox", circuit, self.term(wires, now, size - 1)), result, goal, later, size - 1)

    def higher_order(self, goal, owed, size):
        step = self.function(goal, goal, {}, size, annotated=self.dice.random() < 0.5)
        return call("twice", step, self.term(goal, owed, size - 1))

    def reusable(self, goal, owed, size):
        name, step = self.name("g"), self.function(goal, goal, {}, size, annotated=False)
        bindings = Block([[name, " : !(", self.written(goal), " -> ", self.written(goal), ")"], [name, " = ", step]])
        return ["(let ", bindings, " in ", call(name, call(name, self.term(goal, owed, size - 1))), ")"]

    def annotated_lambda(self, goal, owed, size):
        type, (inside, outside) = self.type(), self.share(owed)
        return call(self.function(type, goal, inside, size, annotated=True), self.term(type, outside, size - 1))

    def dependent_lambda(self, goal, owed, size):
        """Its result type mentions its qubit."""
        qubit, result, (inside, outside) = self.name(), self.name(), self.share(owed)
        body = self.term(goal, inside | {qubit: QUBIT}, size)
        function = [f"(\\({qubit} : Qubit) -> ((Tag : Tagged {qubit}), ", body, "))"]
        argument = self.name()
        opened = let(f"({self.name('t')}, {result})", call(function, self.use(argument, QUBIT)), self.use(result, goal))
        return let(argument, self.term(QUBIT, outside, size - 1), opened)

    def sized_lambda(self, goal, owed, size):
        length, (now, later) = self.dice.randint(0, 2), self.share(owed)
        step = self.function(QUBIT, QUBIT, {}, size - 1, annotated=False)
        function = ["(\\(n : Nat) -> \\(v : Vec Qubit n) -> each ", step, " v)"]
        return self.then(call(function, str(length), self.term(length, now, size - 1)), length, goal, later, size)
