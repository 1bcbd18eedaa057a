"""The sentences that a type error may add to its hint. The checker picks them by topic, since that takes the types."""

from __future__ import annotations

_SENTENCES = {
    "bit-for-bool": "A `Bit` is a wire: it has no value until the circuit runs. `dynlift` makes it a `Bool` that the "
    "program can branch on, and `measure q` is short for `dynlift (Meas q)`.",
    "qubit-for-bool": "A qubit is neither true nor false. `measure q` measures it and gives a `Bool`. To branch "
    "without measuring, use a controlled gate such as `CNOT`.",
    "bit-for-qubit": "It has been measured, and gates act on qubits. Apply the gate before the measurement.",
    "bool-for-qubit": "`init b` makes a qubit from a `Bool`.",
    "qubit-for-bit": "`Meas q` measures a qubit and gives a `Bit`. To throw a qubit away, use `discard q`.",
    "bool-for-bit": "It has been lifted already: a `Bool` can be branched on, copied or ignored as it is.",
    "nat-for-real": "`toReal n` turns a natural number into a real.",
    "real-for-nat": "`floor x` rounds a real down, and `div` divides whole numbers.",
    "qchan-for-circ": "A channel can only be applied, as `c x` or `unbox c x`. `box` makes a `Circ`.",
    "type-for-qubit": "`Qubit` is the name of the type. A new qubit is `Init0 ()`.",
    "measured-in-some-arms": "A measured qubit is a `Bit`. If only some branches measure, their type is `u {{Qubit}} "
    "{{Bit}}`.",
    "vector-for-list": "`[a, b]` is a `Vec`. `toList` turns it into a `List`.",
    "lengths": "The length of a vector is part of its type, so it is checked before anything runs.",
    "zero-case": "Subtraction stops at 0, so `({0} - {1}) + {1}` is `{0}` only if `{0}` is at least {1}. Add a clause "
    "for 0 above this one, or start with `if {0} < {1} then …`.",
    "type-variable": "`{}` stands for any type that a caller chooses, so nothing else will do.",
    "type-wanted": "A type belongs here, such as `Qubit` or `Vec Qubit 3`. `box` takes the type of its input first.",
    "lifted-type": "Its type depends on `{}`. Use it inside `if {} then … else …`.",
    "lifted-pair": "Take it apart with `let (u, r) = …`, and then branch on `u`.",
    "function-for-circuit": "This is a function. Box it first: `box {} …`.",
    "not-called": "This is a function that has not been called: put `()` after it.",
    "missing-argument": "An argument is missing.",
    "curried": "This takes its arguments one by one. `uncurry` makes it take a pair.",
    "uncurried": "This takes a pair. `curry` makes it take the two parts one by one.",
    "pair-for-argument": "Give arguments one after another, as in `CNOT a b`, and take a pair apart with `let (a, b) "
    "= …`.",
    "number-for-qubit": "Qubits are variables here, not indices. Make one with `let q = Init0 ()`.",
    "vector-for-qubit": "`map H qs` applies a gate to every qubit of a vector.",
    "refined": "In this branch, `{}` is `{}`.",
    "may-be-measured": "{} may come from a measurement, so could have any value.",
    "two-declarations": "There are two different `{}`s, declared in {}. Run the older code again.",
    "still-a-function": "The value is still a function: an argument is missing.",
    "wire-has-no-parts": "A wire has no parts, and no value to match. `measure q` and `dynlift b` give a `Bool`.",
    "same-type": "Every branch must give the same type.",
    "name-the-condition": "If they are meant to differ, name the condition, `let u = … in if u then …`, to get a type"
    " `u {{A}} {{B}}`.",
    "tuple-too-short": "This tuple has {} parts, and `{}` has more. Open an inner pair with `let`.",
    "order-of-lifted-type": "In `u {{A}} {{B}}`, `A` is for the branch where `u` is False, and `B` for True.",
    "statement-reuses": "`{0}` was inferred to call its argument many times. To have it called once, write its type "
    "without the `!`, as in `let {0} = \\(g : Unit -> Bool) -> …`.",
    "captured-by-signature": "In the signature, `{0}` is the one from {1}. For any `{0}`, start with `forall {0} ->`.",
}


class Remark:
    """A topic, with the names and types that its sentence mentions."""

    def __init__(self, topic: str, *mentioned: object) -> None:
        self.topic = topic
        self.mentioned = mentioned

    def __str__(self) -> str:
        return _SENTENCES[self.topic].format(*self.mentioned)
