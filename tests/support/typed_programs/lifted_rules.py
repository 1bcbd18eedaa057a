"""Types that have to be worked out: families, lifted types and `simple` declarations, with the terms that have them."""

from contextlib import contextmanager

from .generated_types import BIT, FUNCTION, QUBIT, UNIT, Declared, Lifted, conditions_of, refined
from .linear_rules import LinearWriter
from .program_text import Edit, Program, call, case, conditional, if_, joined, lambda_, let, one_of, pair, typed

# No term that runs has this gate, so a circuit that holds it has run a type.
GATE_OF_TYPES = "Y"
_EFFECTS = [f"discard ({GATE_OF_TYPES} (Init0 ()))", f"measure ({GATE_OF_TYPES} (Init0 ()))"]


class LiftedWriter(LinearWriter):
    """`conditions` are the Boolean variables in scope on which no enclosing term has branched."""

    def __init__(self, dice):
        super().__init__(dice, "pq")
        self.plain = False  # whether to spell every type in the shortest way
        self.rules += [self.lifted_binding, self.lifted_binding, self.tagged, self.condition_lambda]

    @contextmanager
    def setting(self, **values):
        before = {name: getattr(self, name) for name in values}
        vars(self).update(values)
        yield
        vars(self).update(before)

    def outside(self):
        """For writing a declaration, which sees no local variable."""
        return self.setting(conditions=[])

    def knowing(self, condition, value):
        return self.setting(conditions=[other for other in self.conditions if other != condition])

    def chance(self, probability, feature):
        happens = not self.plain and self.dice.random() < probability
        self.features.update([feature] * happens)
        return happens

    def program(self, size):
        return self.statements(size) if self.chance(0.3, "statements") else super().program(size)

    def statements(self, size):
        """A session in which each statement takes some of the variables of those before it."""
        lines, owed = [], {}
        for _ in range(self.dice.randint(1, 3)):
            now, owed = self.share(owed)
            if self.dice.random() < 0.4:
                name = self.name("u")
                lines.append(["let ", name, " = dynlift ", self.term(BIT, now, size - 1)])
                self.conditions.append(name)
                now, owed = self.share(owed)
            name, type = self.name(), self.type()
            # A statement's type is settled at once, and nothing in `\x -> x` says what it is for.
            annotation = [" : ", self.written(type)] if FUNCTION in repr(type) or self.dice.random() < 0.5 else ""
            lines.append(["let ", name, annotation, " = ", self.term(type, now, size - 1)])
            owed[name] = type
        lines.append(["let main = ", self.term((QUBIT, self.type(simple=True)), owed, size)])
        return Program([*self.declarations, *lines], self.sites, self.features)

    def type(self, simple=False, depth=2):
        if depth and not simple and self.conditions and self.dice.random() < 0.3:
            return self.lifted_type(self.dice.choice(self.conditions), depth - 1)
        if depth and self.chance(0.1, "simple declaration"):
            return self.declare_simple()
        return UNIT if depth < 2 and self.dice.random() < 0.1 else super().type(simple, min(depth, 1))

    def lifted_type(self, condition, depth=1):
        self.features.add("lifted type")
        with self.knowing(condition, None):
            arms = [self.type(depth=depth), UNIT if self.dice.random() < 0.5 else self.type(depth=0)]
        self.dice.shuffle(arms)
        return Lifted(condition, *arms, self.family() if self.chance(0.3, "family") else self.dice.choice(["{}", "if"]))

    def family(self):
        """Declares a function of a Boolean and two types, which gives the second type for True."""
        name, flip = self.name("F"), self.site("flipped arm")
        no, yes = Edit(flip, "a", one_of("b", "a")), Edit(flip, "b", one_of("a"))
        clauses = self.dice.choice(
            [
                [[f"{name} False a b = ", no], [f"{name} True a b = ", yes]],
                [[f"{name} c a b = ", if_("c", yes, no)]],
                [[f"{name} c a b = ", case("c", ("True", yes), ("_", no))]],
            ]
        )
        self.declarations += [f"{name} : Bool -> Type -> Type -> Type", *clauses]
        return name

    def index(self, number, kind="effect in an index"):
        """A number, as the result of a function that a mutant gives an effect."""
        name = self.name("same")
        body = Edit(self.site(kind), "n", one_of(*[let("done", effect, "n") for effect in _EFFECTS]))
        self.declarations += [f"{name} : Nat -> Nat", [f"{name} n = ", body]]
        return call(name, str(number))

    def declare_simple(self):
        name, length, other = self.name("W"), self.dice.randint(0, 2), self.type(simple=True, depth=0)
        field = ["(Vec Qubit ", self.index("n", "effect in a field type"), " * ", self.written(other), ")"]
        self.declarations.append([f"simple {name} : Nat -> Type where\n  {name} n = Mk{name} ", field])
        return Declared(name, length, (length, other))

    def choice(self, spelling, condition, no, yes):
        """The text of a type that depends on a condition."""
        flip = self.site("flipped arm")
        return conditional(spelling, condition, Edit(flip, no, one_of(yes)), Edit(flip, yes, one_of(no, yes)))

    def disguised(self, text):
        """The text of a type that works out to the given one."""
        spelling = self.family() if self.chance(0.5, "family") else "if"
        other = self.dice.choice([UNIT, UNIT, QUBIT, "Bool"])
        return self.choice(spelling, *self.dice.choice([("True", other, text), ("False", text, other)]))

    def written(self, type):
        if isinstance(type, Lifted):
            return self.choice(type.spelling, type.condition, self.written(type.no), self.written(type.yes))
        if isinstance(type, Declared):
            return f"({type.name} {type.index})"
        if isinstance(type, int) and self.chance(0.15, "computed index"):
            return call("Vec Qubit", self.index(type))
        text = super().written(type)
        return self.disguised(text) if self.chance(0.06, "computed type") else text

    def build(self, goal, owed, size):
        if goal == UNIT:
            return call("Discard", self.term(BIT, owed, size)) if owed else "()"
        if isinstance(goal, Lifted):
            return self.split(goal.condition, goal, owed, size)
        if isinstance(goal, Declared):
            return typed(call(f"Mk{goal.name}", self.term(goal.field, owed, size)), self.written(goal))
        return super().build(goal, owed, size)

    def take_apart(self, name, type, goal, owed, size):
        if type == UNIT:
            return let("()", name, self.term(goal, owed, size))
        if isinstance(type, Lifted):
            return self.split(type.condition, goal, owed | {name: type}, size)
        if isinstance(type, Declared):
            field = self.name()
            return case(name, (f"Mk{type.name} {field}", self.term(goal, owed | {field: type.field}, size)))
        return super().take_apart(name, type, goal, owed, size)

    def split(self, condition, goal, owed, size):
        """Branches on a condition, which each arm's types then know."""

        def arm(value):
            with self.knowing(condition, value):
                known = {name: refined(type, condition, value) for name, type in owed.items()}
                return self.term(refined(goal, condition, value), known, size - (not value))

        yes, no = arm(True), arm(False)
        forms = [
            if_(condition, yes, no),
            if_(f"not {condition}", no, yes),
            case(condition, ("False", no), ("True", yes)),
        ]
        return typed(self.dice.choice(forms), self.written(goal))

    def branch(self, goal, owed, size):
        if self.conditions:
            return self.split(self.dice.choice(self.conditions), goal, owed, size)
        return super().branch(goal, owed, size)

    def define(self, domains, result, size):
        """The conditions that its types mention become arguments, written or implicit."""
        conditions = conditions_of(*domains, result)
        if not conditions:
            with self.outside():
                return super().define(domains, result, size)
        name, bound = self.name("f"), {self.name(): domain for domain in domains}
        binders, patterns, arguments = [], [], []
        for condition in conditions:
            implicit = self.chance(0.5, "implicit condition")
            mention = f"Mention Bool {condition}"
            if implicit:
                erased = one_of(f"forall ({condition} : Bool)")
                binders.append(Edit(self.site("erased argument"), f"{{{condition} : Bool}}", erased))
            binders.append(mention if implicit else f"({condition} : Bool)")
            patterns.append("Mention" if implicit else condition)
            arguments.append(typed("Mention", mention) if implicit else condition)
        with self.outside(), self.setting(conditions=conditions):
            body = self.term(result, bound, size)
            signature = joined(" -> ", [*binders, *map(self.written, [*domains, result])])
        self.declarations += [[name, " : ", signature], [joined(" ", [name, *patterns, *bound]), " = ", body]]
        return call(name, *arguments)

    def depending(self, condition, goal, owed, size):
        """Makes a value whose type depends on a new condition, and binds it or passes it to a function."""
        with self.setting(conditions=[*self.conditions, condition]):
            type, (now, later) = self.lifted_type(condition), self.share(owed)
            value = self.term(type, now, size - 1)
            if self.dice.random() < 0.6:
                return typed(self.then(value, type, goal, later, size), self.written(goal))
            others = [self.use(name, other) for name, other in later.items()]
            return call(self.define([type, *later.values()], goal, size), value, *others)

    def lifted_binding(self, goal, owed, size):
        condition, (now, later) = self.name("u"), self.share(owed)
        return let(condition, call("dynlift", self.term(BIT, now, 0)), self.depending(condition, goal, later, size))

    def condition_lambda(self, goal, owed, size):
        condition = self.name("u")
        function = lambda_(typed(condition, "Bool"), self.depending(condition, goal, owed, size))
        return call(function, self.dice.choice(["True", "False"]))

    def tagged(self, goal, owed, size):
        """A lifted type that binds its own condition, which a pattern then takes out."""
        condition, name, (now, later) = self.name("u"), self.name(), self.share(owed)
        tested, held = self.share(now)
        type = Lifted(condition, self.type(depth=1), self.dice.choice([UNIT, self.type(depth=0)]), "{}")
        test = call("dynlift", self.term(BIT, tested, 0))
        value = if_(test, self.term(type.yes, held, size - 1), self.term(type.no, held, size - 1))
        value = typed(value, self.written(type))
        with self.setting(conditions=[*self.conditions, condition]):
            body = self.term(goal, later | {name: type}, size)
        return let(pair(condition, name), value, typed(body, self.written(goal)))
