"""Rules in which a constraint allows a value to be copied or dropped, and rules for classes."""

from .crossing_rules import CrossingWriter
from .generated_types import UNIT
from .program_text import Edit, call, conditional, if_, joined, lambda_, let, one_of, pair, typed

# Bodies of a function of `x` and `y`, which has `eat` to consume a value with. `{}` is their type.
_LINEAR = "(let () = eat y in x)"
_ALLOWED = {
    "Parameter": [
        "x",
        "(let () = eat y in let () = eat x in x)",
        "(let () = eat y in let s = lift x in let () = eat (force s) in force s)",
        "(let () = eat y in fst (x, x))",
    ],
    "Simple": ["(let () = discard y in x)", "(let () = eat y in box {} (\\z -> z) x)"],
}


class ConstraintWriter(CrossingWriter):
    def __init__(self, dice, affine):
        super().__init__(dice, affine)
        self.rules += [self.constrained, self.constrained, self.constrained, self.method]

    def container(self, wanted):
        """A function that wraps a type's text in types which have the property only if it has."""
        layers = [["(", " * Unit)"], ["(Unit * ", ")"], ["(Vec ", " 1)"]]
        layers += [["(Maybe ", ")"], ["(List ", ")"], ["(Either Bool ", ")"]] * (wanted == "Parameter")
        chosen = self.dice.choices(layers, k=self.dice.choice([0, 0, 1, 2]))

        def wrap(text):
            for before, after in chosen:
                text = [before, text, after]
            return text

        return wrap

    def weakened(self, text, given, group):
        """A mutant constrains some other type, which is mostly `Unit` where `b` has the value `given`.

        Gives the type's text, and the site that makes it conditional.
        """
        spelling = self.family() if self.chance(0.3, "family") else self.dice.choice(["{}", "if"])
        arms = (text, UNIT) if given else (UNIT, text)
        guards = [conditional(spelling, "b", *arms)] * 5 + [conditional(spelling, "b", *arms[::-1])]
        guards += [call("Guarded b", text), ["((c : Bool) * ", if_("c", text, UNIT), ")"]]
        others = [UNIT, ["(!", text, ")"], call("Phantom", text), call("Vec", text, "0"), ["(", text, " -> Type)"]]
        text = Edit(self.site("weakened constraint", group), text, one_of(*others))
        site = self.site("constraint under a condition", group)
        return Edit(site, text, one_of(*guards)), site

    def superclasses(self, wanted, subject, group):
        """Declares classes, each a subclass of the last, with instances for `subject`. Gives the final class."""
        names = [wanted, *[self.name("C") for _ in range(self.dice.choice([1, 2, 2, 3]))]]
        contexts = [f"({name} a) => " for name in names]
        for position, name in enumerate(names[1:]):
            others = one_of("", *contexts[:position], "(Simple a) => ")
            context = Edit(self.site("rewired superclass", group), contexts[position], others)
            self.declarations.append(["class ", context, name, " a"])
        for position, name in enumerate(names[1:]):
            general = [[context, name, " a"] for context in ["", *contexts]]
            head = general.pop(position + 1)
            if self.dice.random() < (0.8 if name == names[-1] else 0.2):
                head = [name, " ", subject]
            head = Edit(self.site("rewired instance", group), head, one_of(*general))
            if subclasses := general[position + 2 :]:
                head = Edit(self.site("instance from a subclass", group), head, one_of(*subclasses))
            self.declarations.append(["instance ", head])
        return names[-1]

    def constrained(self, goal, owed, size):
        """Calls a function whose constraint lets it copy or drop a value, perhaps only where `b` has one value."""
        name, wanted = self.name("f"), self.dice.choice(["Parameter", "Parameter", "Parameter", "Simple"])
        guarded, given = self.chance(0.35, "conditional constraint"), self.dice.random() < 0.5
        self.features.add(f"{wanted} constraint")
        shares = [{}, {}, owed]
        if guarded:  # the call takes the arm that needs nothing, so any value will do
            type, shares = self.closed_type(), self.share(owed, 3)
            carrier = self.written(type)
            values = [self.term(type, share, size - 1) for share in shares[:2]]
        elif wanted == "Parameter":
            type = self.closed_type()
            carrier, suspend = self.payload(type, name)
            values = [suspend(self.closed(type, 0, "variable under a lift")) for _ in range(2)]
        else:
            type, shares = self.type(simple=True, depth=1), self.share(owed, 3)
            site, text = self.site("linear payload", name), self.written(type)
            carrier = Edit(site, text, one_of(["(Unit -> ", text, ")"]))
            values = [self.term(type, share, size - 1) for share in shares[:2]]
            values = [let("v", value, Edit(site, "v", one_of("(\\() -> v)"))) for value in values]

        def opened(variable):
            simple = wanted == "Simple" and not guarded
            return typed(Edit(site, variable, one_of(f"({variable} ())")) if simple else variable, self.written(type))

        variable = "a" if self.chance(0.7, "constraint on a type variable") else carrier
        wrap, body = self.container(wanted), self.dice.choice(_ALLOWED[wanted])
        body = joined(variable, body.split("{}"))
        subject, site_of_guard = self.weakened(variable, given, name)
        subject = wrap(subject)
        if guarded:
            spelling = self.family() if self.chance(0.4, "family") else self.dice.choice(["{}", "if"])
            subject = self.choice(spelling, "b", *((subject, UNIT) if given else (UNIT, subject)))
            arms = [_LINEAR, body] if given else [body, _LINEAR]
            body = Edit(self.site("flipped arm", name), if_("b", *arms), one_of(if_("b", *arms[::-1]), body))
        elif self.chance(0.2, "computed type"):
            subject = self.disguised(subject)
        head = wanted
        if self.chance(0.45, "superclass"):
            head = self.superclasses(
                wanted, UNIT if guarded else wrap(Edit(site_of_guard, carrier, one_of(UNIT))), name
            )
        head = Edit(
            self.site("swapped constraint", name), head, one_of(*sorted({"Parameter", "Simple", "Eq"} - {head}))
        )
        binder = "(a : Type) -> " * (variable == "a")
        arrows = ["!(", variable, " -> Unit) -> ", variable, " -> ", variable, " -> ", variable, " * Unit"]
        self.declarations.append([name, " : ", binder, "(b : Bool) -> (", head, " ", subject, ") => ", arrows])
        self.declarations.append([name, " a" * bool(binder), " b eat x y = ", pair(body, "()")])
        eaten = self.name()
        eat = lambda_(typed("p", carrier), let(eaten, opened("p"), self.small(UNIT, **{eaten: type})))
        result = call(name, *[carrier] * bool(binder), str(given), eat, *values)
        return self.then(let("(kept, ())", result, opened("kept")), type, goal, shares[2], size)

    def method(self, goal, owed, size):
        """Calls a method through an instance, perhaps one with a context, perhaps by way of a subclass."""
        name, method, type, result = self.name("K"), self.name("m"), self.closed_type(), self.closed_type()
        with self.outside():
            body = self.function(type, result, {}, size, annotated=False)
            self.declarations.append([f"class {name} a where\n  {method} : a -> ", self.written(result)])
            self.declarations.append([f"instance {name} ", self.written(type), f" where\n  {method} = ", body])
        now, later = self.share(owed)
        value = typed(self.term(type, now, size - 1), self.written(type))
        if self.chance(0.5, "instance context"):
            box = self.name("Box")
            context = Edit(self.site("rewired instance", name), f"({name} a) => ", one_of("", "(Parameter a) => "))
            once = Edit(self.site("repeated", name), f"{method} x", one_of(f"fst ({method} x, x)"))
            self.declarations.append(f"data {box} a = Mk{box} a")
            self.declarations.append(["instance ", context, f"{name} ({box} a) where\n  {method} (Mk{box} x) = ", once])
            value = call(f"Mk{box}", value)
        if self.chance(0.5, "default method"):
            subclass, inherited, method = self.name("K"), method, self.name("m")
            context = Edit(self.site("rewired superclass", name), f"({name} a) => ", one_of("", "(Parameter a) => "))
            signature = [f"{subclass} a where\n  {method} : a -> ", self.written(result)]
            self.declarations.append(["class ", context, signature, f"\n  {method} x = {inherited} x"])
            context = Edit(self.site("rewired instance", name), f"({name} a) => ", one_of("", f"({subclass} a) => "))
            self.declarations.append(["instance ", context, f"{subclass} a"])
        return self.then(call(method, value), result, goal, later, size)
