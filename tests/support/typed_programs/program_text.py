"""A program as nested lists of strings, with the places at which a mutant may differ from it."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(eq=False)
class Site:
    """One way to spoil a program. The sites of one `group` guard the same thing, so a mutant changes them together."""

    kind: str
    group: object = None


class Edit(NamedTuple):
    """Text that `change(dice)` replaces if its site is chosen. A site may have edits in several places."""

    site: Site
    original: object
    change: Callable


class Block(NamedTuple):
    """Lines that start in one column."""

    lines: list


class Program(NamedTuple):
    """Declarations, and perhaps statements. The last gives `main`, a circuit or wires."""

    declarations: list
    sites: list[Site]
    features: set[str]

    def text(self, changed=(), seed=0):
        lines, dice = [""], random.Random(seed)

        def write(part):
            if isinstance(part, Block):
                column = len(lines[-1])
                for position, line in enumerate(part.lines):
                    lines.extend([" " * column] * (position > 0))
                    write(line)
            elif isinstance(part, Edit):
                write(part.change(dice) if part.site in changed else part.original)
            elif isinstance(part, list):
                for piece in part:
                    write(piece)
            else:
                lines[-1:] = (lines[-1] + part).split("\n")

        write(Block(self.declarations))
        return "\n".join(lines) + "\n"

    def mutant(self, kind, seed):
        """The text with a site of that kind changed, and perhaps others of its group."""
        dice = random.Random(seed)
        first = dice.choice([site for site in self.sites if site.kind == kind])
        others = [site for site in self.sites if first.group and site.group == first.group and site is not first]
        changed = [first, *[site for site in others if site.kind == "linear payload" and dice.random() < 0.8]]
        changed += dice.sample(others, min(len(others), dice.choice([0, 0, 0, 1, 2])))
        return self.text(changed, seed)


def one_of(*texts):
    return lambda dice: dice.choice(texts)


def joined(separator, parts):
    return [[separator if position else "", part] for position, part in enumerate(parts)]


def call(*parts):
    return ["(", joined(" ", parts), ")"]


def pair(first, second):
    return ["(", first, ", ", second, ")"]


def typed(term, type):
    return ["(", term, " : ", type, ")"]


def lambda_(binder, body):
    return ["(\\", binder, " -> ", body, ")"]


def let(pattern, value, body):
    return ["(let ", pattern, " = ", value, " in ", body, ")"]


def if_(condition, yes, no):
    return ["(if ", condition, " then ", yes, " else ", no, ")"]


def conditional(spelling, condition, no, yes):
    """A type that depends on a condition, spelt with braces, with `if`, or with the family of that name."""
    if spelling == "{}":
        return ["(", condition, " {", no, "} {", yes, "})"]
    return if_(condition, yes, no) if spelling == "if" else call(spelling, condition, no, yes)


def case(subject, *arms):
    return ["(case ", subject, " of ", Block([[pattern, " -> ", body] for pattern, body in arms]), ")"]
