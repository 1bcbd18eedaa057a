"""Rules in which a variable is named in a type, a value comes back out of a type, or a value is dropped."""

import copy

from .generated_types import QUBIT, UNIT, Lifted, conditions_of, refined
from .lifted_rules import LiftedWriter
from .program_text import Edit, call, if_, lambda_, let, one_of, pair, typed


class CrossingWriter(LiftedWriter):
    def __init__(self, dice, affine):
        super().__init__(dice)
        self.affine = affine
        self.visible = {}  # the variables in scope with their types, whether or not they are spent
        self.families = []  # the variables in scope that are functions to `Type`, with their domains
        self.rules += [self.mention, self.family_lambda, self.suspended]
        self.rules += [self.implicit_value, self.implicit_behind_variable, self.implicit_size]
        self.rules += [self.drop, self.drop_closure] * 2 * affine

    def outside(self):
        return self.setting(conditions=[], visible={}, families=[])

    def knowing(self, condition, value):
        conditions = [other for other in self.conditions if other != condition]
        visible = {name: refined(type, condition, value) for name, type in self.visible.items()}
        families = [(name, refined(type, condition, value)) for name, type in self.families]
        return self.setting(conditions=conditions, visible=visible, families=families)

    def edit(self, kind, original, change, group=None):
        """`change` is given a writer in the present scope, which writes only small terms and declares nothing."""
        if self.plain:
            return original
        writer = copy.copy(self)
        writer.plain, writer.sites, writer.features = True, [], set()
        writer.conditions, writer.names = list(self.conditions), 1000 + self.names

        def changed(dice):
            with writer.setting(dice=dice, names=writer.names):
                return change(writer)

        return Edit(self.site(kind, group), original, changed)

    def small(self, goal, /, **owed):
        return self.term(goal, owed, 0)

    def term(self, goal, owed, size):
        with self.setting(visible=self.visible | owed):
            term = super().term(goal, owed, size)
            if self.sees_wires():
                term = self.edit("captured", term, lambda writer, term=term: writer.capturing(term))
            for name, type in owed.items():
                if isinstance(type, Lifted):
                    term = self.edit("captured in one arm", term, lambda w, t=term, x=name: w.capturing_in_arm(x, t))
            return term

    def use(self, name, type):
        if type == UNIT:
            return name

        def repeated(writer):
            return let("again", name, writer.small(type, **{name: type, "again": type}))

        def mentioned(writer):
            return let("named", writer.naming(name, type), writer.small(type))

        text = self.edit("dropped", name, lambda writer: writer.small(type))
        text = self.edit("repeated", text, repeated)
        text = self.edit("mention for use", text, mentioned)
        for family in [family for family, domain in self.families if domain == type]:
            text = self.edit("given to a family", text, lambda w, g=family: let("named", call(g, name), w.small(type)))
        return text

    def some_visible(self):
        return self.dice.choice([(name, type) for name, type in self.visible.items() if type != UNIT])

    def sees_wires(self):
        return any(type != UNIT for type in self.visible.values())

    def stray(self, goal):
        """A term that uses a variable in scope, and if possible is just that variable."""
        fitting = [name for name, type in self.visible.items() if type == goal]
        if fitting and self.dice.random() < 0.8:
            return self.dice.choice(fitting)
        return self.small(goal, **dict([self.some_visible()]))

    def closed(self, goal, size, kind, group=None):
        """A term that may use no linear variable. A mutant makes it use one."""
        term = self.term(goal, {}, size)
        return self.edit(kind, term, lambda writer: writer.stray(goal), group) if self.sees_wires() else term

    def naming(self, name, type):
        """A term that names a variable in a type, and perhaps elsewhere."""
        mention = call("Mention", self.written(type), name)
        family = lambda_(typed("y", self.written(type)), "Unit")
        forms = [typed("Mention", mention), typed("Phantom", call("Phantom", mention))]
        forms += [typed("()", call(family, name)), typed(call(family, name), "Type"), typed(mention, "Type")]
        return self.dice.choice(
            [*forms, let("alias", name, typed("Mention", call("Mention", self.written(type), "alias")))]
        )

    def beside(self, holder, term):
        """Makes a value that is never used, before or after the term."""
        if self.dice.random() < 0.3:
            return let("holder", holder, term)
        return let("first", term, let("holder", holder, "first"))

    def capturing(self, term):
        name, type = self.some_visible()
        body = self.small(UNIT, **{name: type})
        holder = self.dice.choice(
            [lambda_("()", body), call("lift", body), lambda_("(y : Unit)", let("z", body, "Unit"))]
        )
        return self.beside(holder, term)

    def capturing_in_arm(self, name, term):
        """The closure holds the variable on both paths, and uses it on one."""
        type = self.visible[name]
        value = (type.yes == UNIT) != (self.dice.random() < 0.2)
        with self.knowing(type.condition, value):
            body = self.small(UNIT, **{name: self.visible[name]})
        body = typed(if_(type.condition, *([body, "()"] if value else ["()", body])), UNIT)
        holder = self.dice.choice([lambda_("()", body), pair(lambda_("()", body), "True"), call("lift", body)])
        return self.beside(holder, term)

    def mention(self, goal, owed, size):
        """Naming a variable in a type does not use it."""
        name, type = self.dice.choice(list(self.visible.items()) or [("()", UNIT)])
        mention = call("Mention", self.written(type), name)
        return let(self.name("t"), typed("Mention", mention), self.term(goal, owed, size))

    def family_lambda(self, goal, owed, size):
        name, domain = self.name("g"), self.dice.choice([QUBIT, *owed.values()])
        with self.setting(families=[*self.families, (name, domain)]):
            body = self.term(goal, owed, size)
        family = call("Mention", self.written(domain))
        return call(lambda_(typed(name, [self.written(domain), " -> Type"]), body), family)

    def closed_type(self):
        """Often the type of a variable in scope, which a mutant can then put in the place of a term."""
        types = [type for type in self.visible.values() if type != UNIT and not conditions_of(type)]
        with self.outside():
            return self.dice.choice([*types, QUBIT, self.type(depth=1)])

    def payload(self, type, group):
        """The type `!type`, and how to make a term into one of it. A mutant takes the `!` and the `lift` away."""
        site, text = self.site("linear payload", group), self.written(type)
        reusable = ["(", Edit(site, "!", one_of("")), text, ")"]
        return reusable, lambda term: typed([Edit(site, "lift ", one_of("")), term], reusable)

    def suspended(self, goal, owed, size):
        type, name, first, second = self.closed_type(), self.name("s"), self.name(), self.name()
        reusable, suspend = self.payload(type, name)
        value = suspend(self.closed(type, size - 1, "variable under a lift", name))
        forced = typed(name, self.written(type))
        rest = self.term(goal, owed | {first: type, second: type}, size)
        return let(name, value, let(pair(first, second), pair(forced, forced), rest))

    def getter(self, domain, group):
        """Declares a function that gives back the index of its argument's type, which may be the variable `a`."""
        name, context = self.name("get"), ""
        if domain == "a":
            context = Edit(self.site("weakened constraint", group), "(Parameter a) => ", one_of("", "(Simple a) => "))
        binder = Edit(
            self.site("erased argument", group), ["{g : ", domain, "}"], one_of(["forall (g : ", domain, ")"])
        )
        signature = [name, " : ", context, binder, " -> Mention ", domain, " g -> ", domain, " * Unit"]
        self.declarations += [signature, f"{name} Mention = (g, ())"]
        return name

    def implicit_value(self, goal, owed, size):
        """A suspended term goes into an index, and an implicit argument brings it back to run time."""
        type, index = self.closed_type(), self.name("s")
        carrier, suspend = self.payload(type, index)
        value, pattern = suspend(self.closed(type, size - 1, "variable under a lift", index)), "got"
        depth = self.dice.choice([0, 0, 0, 1, 2])
        for _ in range(depth):
            carrier, value, pattern = ["(", carrier, " * Bool)"], pair(value, "True"), f"({pattern}, _)"

        def stray(writer):
            text = writer.stray(type)
            for _ in range(depth):
                text = pair(text, "True")
            return text

        named = self.edit("variable in an implicit argument", index, stray, index) if self.sees_wires() else index
        get = self.getter("a" if self.chance(0.4, "implicit at a type variable") else carrier, index)
        fetched = call(get, typed("Mention", call("Mention", carrier, named)))
        fetched = let(pair(pattern, "()"), fetched, typed("got", self.written(type)))
        return let(index, value, self.then(fetched, type, goal, owed, size))

    def implicit_behind_variable(self, goal, owed, size):
        """The same, in a function that knows the index's type only as a variable."""
        type, name, (now, later) = self.closed_type(), self.name("f"), self.share(owed)
        text, get = self.written(type), self.getter("a", name)
        strays = one_of("(wrap x)", "(wrap (lift x))", "(let z = x in wrap z)", "((\\() -> wrap x) ())")
        index = Edit(self.site("variable in an implicit argument", name), "index", strays)
        body = let("index", "wrap s", pair(call(get, typed("Mention", call("Mention a", index))), "x"))
        signature = [
            "(a : Type) -> (Parameter a) => !(!",
            text,
            " -> a) -> !",
            text,
            " -> ",
            text,
            " -> a * Unit * ",
            text,
        ]
        self.declarations += [[name, " : ", signature], [name, " a wrap s x = ", body]]
        suspended = call("lift", self.closed(type, size - 1, "variable under a lift"))
        value = call(name, ["(!", text, ")"], "(\\s -> s)", suspended, self.term(type, now, size - 1))
        return self.then(
            let("(got, (), kept)", value, pair(typed("got", text), "kept")), (type, type), goal, later, size
        )

    def implicit_size(self, goal, owed, size):
        name, length, (now, later) = self.name("f"), self.dice.randint(0, 2), self.share(owed)
        with self.outside():
            step = self.function(QUBIT, QUBIT, {}, size - 1, annotated=False)
        binder = Edit(self.site("erased argument"), "{n : Nat}", one_of("forall (n : Nat)"))
        self.declarations.append([name, " : ", binder, " -> Vec Qubit n -> Vec Qubit n"])
        self.declarations.append([name, " v = box (Vec Qubit n) (each ", step, ") v"])
        vector = typed(self.term(length, now, size - 1), call("Vec Qubit", self.index(length)))
        return self.then(call(name, vector), length, goal, later, size)

    def drop(self, goal, owed, size):
        return self.term(goal, self.share(owed)[0], size)

    def drop_closure(self, goal, owed, size):
        held, later = self.share(owed)
        closure = self.function(self.type(depth=0), self.type(depth=0), held, size - 1, annotated=True)
        return let(self.name("c"), closure, self.term(goal, later, size))
