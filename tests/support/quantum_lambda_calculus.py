"""The quantum lambda calculus's inference algorithm, written from the paper, and a generator of terms to try it on.

Terms are tuples: ("var", x), ("const", name), ("lam", x, M), ("app", M, N), ("pair", M, N), ("unit",),
("split", x, y, M, N), ("left", M), ("right", M), ("match", P, x, M, y, N) and ("rec", f, x, M, N).
The first step, simple typing, is done by the generator: each term is a `Node` with its type.
"""

import itertools
from collections import defaultdict
from typing import NamedTuple

QBIT, TOP = ("qbit",), ("top",)
BIT = ("sum", TOP, TOP)
CONSTANTS = {"H": ("fun", QBIT, QBIT), "X": ("fun", QBIT, QBIT), "new": ("fun", BIT, QBIT), "meas": ("fun", QBIT, BIT)}
DEFINITIONS = """
:set affine on
new : Either Unit Unit -> Qubit
new b = case b of { Left _ -> Init1 (); Right _ -> Init0 () }
meas : Qubit -> Either Unit Unit
meas q = if measure q then Left () else Right ()
"""


class Node(NamedTuple):
    type: tuple
    form: str
    parts: tuple = ()


class Generator:
    """Simply typed terms, with no regard for how often a variable is used."""

    def __init__(self, rng):
        self.rng = rng
        self.names = (f"x{i}" for i in itertools.count())

    def type(self, depth):
        form = self.rng.choice(["qbit", "bit", "gate", "gate"] + (["fun", "fun", "pair", "sum"] if depth else []))
        known = {"qbit": QBIT, "bit": BIT, "gate": CONSTANTS["H"]}
        return known.get(form) or (form, self.type(depth - 1), self.type(depth - 1))

    def term(self, type, scope, depth):
        rng = self.rng
        usable = [(x, t) for x, t in scope if t == type or (t[0] == "fun" and t[2] == type and depth > 0)]
        if usable and rng.random() < 0.7:
            x, own = rng.choice(usable[-3:])
            variable = Node(own, "var", (x,))
            return variable if own == type else Node(type, "app", (variable, self.term(own[1], scope, depth - 1)))
        if depth > 0 and rng.random() < 0.75:
            return self.elimination(type, scope, depth - 1)
        return self.introduction(type, scope, depth - 1)

    def elimination(self, type, scope, depth):
        x, y = next(self.names), next(self.names)
        form = self.rng.choice(["let", "let", "app", "split", "match", "rec"])
        a, b = self.type(1), self.type(1)
        opened = [t for _, t in scope if t[0] == {"split": "pair", "match": "sum"}.get(form)]
        if opened:
            _, a, b = self.rng.choice(opened)

        def inside(type, *bound):
            return self.term(type, [*scope, *bound], depth)

        if form == "let":
            return Node(type, "app", (Node(("fun", a, type), "lam", (x, inside(type, (x, a)))), inside(a)))
        if form == "app":
            return Node(type, "app", (inside(("fun", a, type)), inside(a)))
        if form == "split":
            return Node(type, "split", (x, y, inside(("pair", a, b)), inside(type, (x, a), (y, b))))
        if form == "match":
            return Node(type, "match", (inside(("sum", a, b)), x, inside(type, (x, a)), y, inside(type, (y, b))))
        own = ("fun", a, b)
        return Node(type, "rec", (x, y, own, inside(b, (y, a)), inside(type, (x, own))))

    def introduction(self, type, scope, depth):
        constants = [name for name, own in CONSTANTS.items() if own == type]
        if constants and self.rng.random() < 0.6:
            return Node(type, "const", (self.rng.choice(constants),))
        if type == QBIT:
            return Node(type, "app", (Node(CONSTANTS["new"], "const", ("new",)), self.term(BIT, scope, depth)))
        if type[0] == "fun":
            x = next(self.names)
            return Node(type, "lam", (x, self.term(type[2], [*scope, (x, type[1])], depth)))
        if type[0] == "pair":
            return Node(type, "pair", tuple(self.term(part, scope, depth) for part in type[1:]))
        if type[0] == "sum":
            side = self.rng.choice([1, 2])
            return Node(type, "left" if side == 1 else "right", (self.term(type[side], scope, depth),))
        return Node(TOP, "unit")


def text(node):
    parts = [text(part) if isinstance(part, Node) else part for part in node.parts]
    return {
        "var": "{0}",
        "const": "{0}",
        "unit": "()",
        "lam": "(\\{0} -> {1})",
        "app": "({0} {1})",
        "pair": "({0}, {1})",
        "left": "(Left {0})",
        "right": "(Right {0})",
        "split": "(let ({0}, {1}) = {2} in {3})",
        "match": "(case {0} of {{ Left {1} -> {2}; Right {3} -> {4} }})",
        "rec": "(let rec {0} {1} = {3} in {4})",
    }[node.form].format(*parts)


def free(node):
    match node.form, node.parts:
        case "var", (x,):
            return {x}
        case "lam", (x, body):
            return free(body) - {x}
        case "split", (x, y, pair, body):
            return free(pair) | (free(body) - {x, y})
        case "match", (subject, x, left, y, right):
            return free(subject) | (free(left) - {x}) | (free(right) - {y})
        case "rec", (f, x, _, body, rest):
            return (free(body) - {f, x}) | (free(rest) - {f})
    return set().union(*[free(part) for part in node.parts if isinstance(part, Node)])


class Decoration:
    """The second step: is there a way to put `!` on the simple derivation that follows the rules of Table 1.2?

    Every place in every type is a Boolean, and each rule relates them by implications. `True` and `False` are places
    that must and must not have a `!`. With `reusable_qubits` off, no variable may have the type `!qbit`.
    """

    def __init__(self, reusable_qubits):
        self.implied = defaultdict(list)
        self.places = itertools.count(2)
        self.reusable_qubits = reusable_qubits

    def exists(self, node):
        self.derive(node, {})
        reached, pending = set(), [True]
        while pending:
            place = pending.pop()
            if place not in reached:
                reached.add(place)
                pending += self.implied[place]
        return False not in reached

    def fresh(self, type, place=None):
        return (next(self.places) if place is None else place, type[0], *[self.fresh(part, place) for part in type[1:]])

    def subtype(self, sub, sup):
        self.implied[sup[0]].append(sub[0])
        for position, (one, other) in enumerate(zip(sub[2:], sup[2:], strict=True)):
            self.subtype(*((other, one) if sub[1] == "fun" and position == 0 else (one, other)))

    def bound(self, type):
        if type[1] == "qbit" and not self.reusable_qubits:
            self.implied[type[0]].append(False)
        return type

    def share(self, context, *groups):
        """A variable that two premises use is in `!Δ`."""
        for one, other in itertools.combinations(groups, 2):
            self.implied[True] += [context[x][0] for x in one & other]

    def derive(self, node, context):
        """A type for the term, with the implications that make it derivable."""
        type = self.spread(self.fresh(node.type))
        match node.form, node.parts:
            case "var", (x,):
                self.subtype(context[x], type)
            case "const", (name,):
                own = CONSTANTS[name]
                result = self.fresh(own[2], name == "meas")
                self.subtype((next(self.places), "fun", self.fresh(own[1], False), result), type)
            case "lam", (x, body):
                self.implied[type[0]] += [context[y][0] for y in free(node)]
                self.subtype(self.derive(body, {**context, x: self.bound(type[2])}), type[3])
            case "app", (function, argument):
                self.share(context, free(function), free(argument))
                _, _, domain, result = self.derive(function, context)
                self.subtype(self.derive(argument, context), domain)
                self.subtype(result, type)
            case "pair", (left, right):
                self.share(context, free(left), free(right))
                self.subtype(self.derive(left, context), type[2])
                self.subtype(self.derive(right, context), type[3])
            case "left" | "right", (inside,):
                self.subtype(self.derive(inside, context), type[2 if node.form == "left" else 3])
            case "split", (x, y, pair, body):
                self.share(context, free(pair), free(body) - {x, y})
                _, _, first, second = self.derive(pair, context)
                self.subtype(self.derive(body, {**context, x: self.bound(first), y: self.bound(second)}), type)
            case "match", (subject, x, left, y, right):
                self.share(context, free(subject), (free(left) - {x}) | (free(right) - {y}))
                _, _, first, second = self.derive(subject, context)
                self.subtype(self.derive(left, {**context, x: self.bound(first)}), type)
                self.subtype(self.derive(right, {**context, y: self.bound(second)}), type)
            case "rec", (f, x, own, body, rest):
                own = self.spread(self.fresh(own))
                self.implied[True] += [own[0], *[context[y][0] for y in free(body) - {f, x}]]
                self.subtype(self.derive(body, {**context, f: own, x: self.bound(own[2])}), own[3])
                self.subtype(self.derive(rest, {**context, f: own}), type)
        return type

    def spread(self, type):
        """`!(A ⊗ B)` is made of, and gives, `!A` and `!B`, and so is a sum. So its `!` is written on its parts too."""
        for part in type[2:]:
            self.spread(part)
            if type[1] != "fun":
                self.implied[type[0]].append(part[0])
        return type
