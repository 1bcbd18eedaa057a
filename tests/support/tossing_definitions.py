"""Random definitions without signatures that toss coins near a `!`, and observers that show when each is tossed.

A type is a tuple: a constructor's name, or "!", "->" or "*", and then its arguments.
"""

import random
import re

# The coin is biased, since the xor of a fair one with anything is fair.
PREAMBLE = """
coin : Unit -> Bool
coin () = measure (Ry 2.0 (Init0 ()))
data Thunk = Thunk !Bool
data Step = Step !(Bool -> Bool)
twice f x = f (f x)
both : !a -> a * a
both x = (force x, force x)
"""
BOOL, UNIT = ("Bool",), ("Unit",)
STEP = ("->", BOOL, BOOL)
FIELDS = {"Thunk": ("!", BOOL), "Step": ("!", STEP)}


def definition(seed, size=3):
    """The text of a definition of `f`, and the names of the rules that wrote it. It may not be well typed."""
    writer = _Writer(random.Random(f"tossing {seed}"))
    dice = writer.dice
    domains = dice.choices([UNIT, BOOL, STEP, ("!", BOOL), ("!", STEP)], [4, 2, 1, 1, 1], k=dice.choice([1, 1, 1, 2]))
    scope = {writer.name(): domain for domain in domains}
    patterns = ["()" if domain == UNIT else name for name, domain in scope.items()]
    scope = {name: domain for name, domain in scope.items() if domain != UNIT}
    return f"f {' '.join(patterns)} = {writer.term(writer.type(2), scope, size)}", writer.features


class _Writer:
    def __init__(self, dice):
        self.dice, self.names, self.features = dice, 0, set()
        self.rules = [self.toss, self.toss, self.binding, self.branch, self.match, self.redex, self.through]

    def name(self):
        self.names += 1
        return f"x{self.names}"

    def type(self, depth):
        if depth == 0 or self.dice.random() < 0.5:
            return self.dice.choice([BOOL, STEP, ("!", BOOL), ("!", BOOL), ("!", STEP), ("Thunk",), ("Step",)])
        inner = self.type(depth - 1)
        return self.dice.choice(
            [("!", inner), ("Maybe", inner), ("Vec", inner), ("*", inner, self.type(0)), ("->", self.type(0), inner)]
        )

    def term(self, goal, scope, size):
        if size > 0 and self.dice.random() < (0.35 if goal == BOOL else 0.65):
            rule = self.dice.choice(self.rules)
            self.features.add(rule.__name__)
            return rule(goal, scope, size - 1)
        uses = [use for name, type in scope.items() for use in self.uses(name, type, goal)]
        if uses and self.dice.random() < 0.7:
            return self.dice.choice(uses).format(self.term(BOOL, scope, 0) if size > 0 else "True")
        self.features.add(goal[0])
        return self.build(goal, scope, size - 1)

    def uses(self, text, type, goal):
        """Ways to get the goal from a variable, with `{0}` for a Boolean argument."""
        if type == goal:
            yield text
        match type:
            case ("!", inner):
                yield from self.uses(self.dice.choice([text, f"(force {text})"]), inner, goal)
            case ("->", ("Bool",), result):
                yield from self.uses(f"({text} {{0}})", result, goal)
                if type == STEP and goal == BOOL:
                    yield f"({text} ({text} {{0}}))"
            case ("*", first, _):
                yield from self.uses(f"(fst {text})", first, goal)
            case ("Thunk" | "Step" as data,):
                yield from self.uses(f"(case {text} of {data} field -> field)", FIELDS[data], goal)

    def build(self, goal, scope, size):
        def part(type):
            return self.term(type, scope, size)

        match goal:
            case ("!", ("->", *_) as function) if self.dice.random() < 0.4:
                return part(function)
            case ("!", inner):
                return f"(lift {part(inner)})"
            case ("->", _, _) if goal == STEP and self.dice.random() < 0.5:
                return self.dice.choice(["not", "id", f"(xor {part(BOOL)})", "(twice not)"])
            case ("->", domain, result):
                name = self.name()
                return f"(\\{name} -> {self.term(result, scope | {name: domain}, size)})"
            case ("*", first, second):
                return f"({part(first)}, {part(second)})"
            case ("Maybe", inner):
                return f"(Just {part(inner)})"
            case ("Vec", inner):
                return f"(replicate 2 {part(inner)})" if self.dice.random() < 0.5 else f"[{part(inner)}, {part(inner)}]"
            case ("Thunk" | "Step" as data,):
                return f"({data} {part(FIELDS[data])})"
        if size > 0 and self.dice.random() < 0.5:
            self.features.add("higher-order argument")
            if self.dice.random() < 0.5:
                return f"(twice {part(self.dice.choice([STEP, ('!', STEP)]))} {part(BOOL)})"
            return f"(uncurry xor (both {part(self.dice.choice([BOOL, ('!', BOOL)]))}))"
        return self.dice.choice(["(coin ())", "(coin ())", "True", "False"])

    def toss(self, goal, scope, size):
        name = self.name()
        return f"(let {name} = coin () in {self.term(goal, scope | {name: BOOL}, size)})"

    def binding(self, goal, scope, size):
        name, type = self.name(), self.dice.choice([goal, self.type(0)])
        return f"(let {name} = {self.term(type, scope, size)} in {self.term(goal, scope | {name: type}, size)})"

    def branch(self, goal, scope, size):
        yes, no = self.term(goal, scope, size), self.term(goal, scope, size - 1)
        return f"(if {self.term(BOOL, scope, 0)} then {yes} else {no})"

    def match(self, goal, scope, size):
        name, other, type = self.name(), self.name(), self.dice.choice([goal, self.type(0)])
        value, inside = self.term(type, scope, size - 1), scope | {name: type}
        if self.dice.random() < 0.5:
            return f"(case ({value}, coin ()) of ({name}, {other}) -> {self.term(goal, inside | {other: BOOL}, size)})"
        arms = f"Just {name} -> {self.term(goal, inside, size)}; Nothing -> {self.term(goal, scope, size - 1)}"
        return f"(case (if coin () then Just {value} else Nothing) of {arms})"

    def redex(self, goal, scope, size):
        name, type = self.name(), self.dice.choice([BOOL, goal, self.type(0)])
        return f"((\\{name} -> {self.term(goal, scope | {name: type}, size)}) {self.term(type, scope, size - 1)})"

    def through(self, goal, scope, size):
        """A polymorphic function hands the value on."""
        form = self.dice.choice(["(id {})", "(fst ({}, coin ()))", "(id $ {})", "(when (coin ()) id {})"])
        return form.format(self.term(goal, scope, size))


def read_type(text):
    """A printed type, with `Bool` for each variable."""
    tokens = re.findall(r"->|\w+|\S", text.split("=>")[-1])[::-1]

    def take(token):
        return tokens[-1:] == [token] and tokens.pop()

    def function():
        type = prefixed()
        while take("*"):
            type = ("*", type, prefixed())
        return ("->", type, function()) if take("->") else type

    def prefixed():
        if take("!"):
            return ("!", prefixed())
        if take("Maybe"):
            return ("Maybe", atom())
        return ("Vec", atom(), atom())[:2] if take("Vec") else atom()

    def atom():
        if not take("("):
            return BOOL if (name := tokens.pop())[0].islower() else (name,)
        type = function()
        assert take(")"), text
        return type

    type = function()
    assert not tokens, text
    return type


def observer(term, type, depth=0):
    """A term of plain data that forces each `!` in a value twice, and calls each function."""
    x, y = f"a{depth}", f"b{depth}"

    def part(term, type):
        return observer(term, type, depth + 1)

    match type:
        case ("!", inner):
            forced = part(f"(force {x})", inner)
            return f"(let {x} : {_written(type)} = {term} in ({forced}, {forced}))"
        case ("->", domain, result):
            return part(f"({term} {_sample(domain, depth + 1)})", result)
        case ("*", first, second):
            return f"(let ({x}, {y}) = {term} in ({part(x, first)}, {part(y, second)}))"
        case ("Vec", inner):
            return f"(let [{x}, {y}] = {term} in ({part(x, inner)}, {part(y, inner)}))"
        case ("Maybe", inner):
            return f"(case {term} of Nothing -> Nothing; Just {x} -> Just {part(x, inner)})"
        case ("Thunk" | "Step" as data,):
            return f"(case {term} of {data} {x} -> {part(x, FIELDS[data])})"
    return term


def _sample(type, depth):
    """A value that tosses a coin whenever it is forced or called."""
    match type:
        case ("!", inner):
            return f"(lift {_sample(inner, depth)})"
        case ("->", ("Bool",), ("Bool",)):
            return "(\\b -> xor b (coin ()))"
        case ("->", domain, result):
            seen = observer(f"s{depth}", domain, depth + 1)
            return f"(\\(s{depth} : {_written(domain)}) -> let seen = {seen} in {_sample(result, depth + 1)})"
        case ("*", first, second):
            return f"({_sample(first, depth)}, {_sample(second, depth)})"
        case ("Vec", inner):
            return f"[{_sample(inner, depth)}, {_sample(inner, depth)}]"
        case ("Maybe", inner):
            return f"(Just {_sample(inner, depth)})"
        case ("Thunk" | "Step" as data,):
            return f"({data} {_sample(FIELDS[data], depth)})"
    return "()" if type == UNIT else "(coin ())"


def _written(type):
    head, *parts = type[0], *map(_written, type[1:])
    if head in ("->", "*"):
        return f"({parts[0]} {head} {parts[1]})"
    return f"({head} {parts[0]}{' 2' * (head == 'Vec')})" if parts else head
