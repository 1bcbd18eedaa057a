"""Random programs that match on lifted values, as source text. They need `HELPERS`."""

import random

HELPERS = """
    reset : Qubit -> Qubit
    reset q = let () = discard q in Init1 ()
    kick : Qubit -> Qubit
    kick q = let (q, a) = CNOT q (Init1 ()); (q, a) = CNOT q (T a); () = Term1 a in q
    move : Qubit -> Qubit
    move q = let (q, a) = CNOT q (Init0 ()); (a, q) = CNOT a q; () = Term0 q in a
    chance : Real -> Bool
    chance angle = measure (Ry angle (Init0 ()))
    tries : Nat -> Qubit -> Bool * Qubit
    tries Z q = (False, q)
    tries (S n) q = let (u, q) = peek (Ry 1.3 q) in if u then (True, q) else tries n (T q)
    recycle : Qubit -> Qubit
    recycle q = let (u, q) = peek q; () = if u then Term1 q else Term0 q in init (not u)
    heads : Nat -> Nat
    heads Z = 0
    heads (S n) = (if chance 1.0 then 1 else 0) + heads n
    unwind : Nat -> Qubit -> Qubit
    unwind Z q = q
    unwind (S n) q = H (unwind n (S q))
    retry : Qubit -> Qubit
    retry q = if chance 3.1 then q else retry (Rx 0.7 q)
"""
QUBITS = ["a", "b", "c"]
ALL = "(a, b, c)"


class Generator:
    """Writes blocks of bindings that rebind the three qubits and lift into new Bools."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.lifts = 0

    def condition(self, bools, depth=2):
        if not depth or self.random.random() < 0.5:
            return self.random.choice(bools)
        left, right = self.condition(bools, depth - 1), self.condition(bools, depth - 1)
        return self.random.choice(
            [f"(not {left})", f"(xor {left} {right})", *(f"({left} {op} {right})" for op in ("&&", "||", "=="))]
        )

    def binding(self, bools, depth):
        choice, (x, y, z) = self.random.random(), self.random.sample(QUBITS, 3)
        if self.lifts < 4 and choice < (0.8 if not bools else 0.25 if depth == 0 else 0.06):
            self.lifts += 1
            bools.append(f"u{self.lifts}")
            return f"({bools[-1]}, {x}) = peek (Ry {self.random.uniform(0.8, 2.2):.2f} {x})"
        if bools and depth < 2 and choice < (0.7 if depth == 0 else 0.3):
            arms = [self.block(list(bools), depth + 1, self.random.randint(1, 3), ALL) for _ in range(2)]
            return f"{ALL} = if {self.condition(bools)} then {arms[0]} else {arms[1]}"
        options = [
            f"{x} = {self.random.choice(['H', 'X', 'S', 'Rx 0.9', 'Ry 2.1'])} {x}",
            f"({x}, {y}) = CNOT {x} {y}",
            f"({x}, {y}, {z}) = ({y}, {z}, {x})",
            f"({x}, {y}) = ({y}, {x})",
            f"{x} = {self.random.choice(['reset', 'kick', 'move'])} {x}",
            f"{x} = box Qubit {self.random.choice(['reset', 'kick', 'move', 'H'])} {x}",
        ]
        if bools:
            test = self.condition(bools)
            options += [
                f"{x} = Ry (0.3 + (if {test} then 1.7 else 0)) {x}",
                f"{x} = (if {test} then H else X) {x}",
                f"{x} = (let () = discard {x} in init {test})",
            ]
        return self.random.choice(options)

    def block(self, bools, depth, length, result):
        bindings = "; ".join(self.binding(bools, depth) for _ in range(length))
        return f"(let {bindings} in {result if depth else f'({self.condition(bools or [str(True)])}, {result})'})"

    def program(self):
        return f"let a = H (Init0 ()); b = Ry 1.0 (Init0 ()); c = Init0 () in {self.block([], 0, 7, ALL)}"


class Adaptive(Generator):
    """Also lifts inside arms, counts with a Nat that differs by branch, and retries."""

    def binding(self, bools, depth):
        choice, (x, y, _) = self.random.random(), self.random.sample(QUBITS, 3)
        if not bools or self.lifts >= 7 or choice < 0.3:
            return super().binding(bools, depth)
        test, new = self.condition(bools), f"v{self.lifts}"
        lifts, text = self.random.choice(
            [
                (1, f"{x} = if {test} then init (measure (H {x})) else {x}"),
                (1, f"{x} = if {test} then {self.random.choice(['reset', 'move', 'H'])} {x} else recycle {x}"),
                (1, f"{new} = if {test} then measure (H {x}) else measure {x}; {x} = H (init {new})"),
                (1, f"{new} = if {test} then measure {x} else (let () = discard {x} in True); {x} = init {new}"),
                (1, f"({new}, {x}) = if {test} then (measure {x}, {y}) else (measure {y}, {x}); {y} = Init1 ()"),
                (1, f"{new} = if {test} then chance 1.1 else False"),
                (2, f"({new}, {x}) = tries 2 {x}"),
                (0, f"n = if {test} then n + 1 else n"),
                (0, f"{x} = unwind n {x}"),
                (2, f"{x} = unwind (mod (heads 2) 2) {x}"),
                (3, f"{x} = retry {x}"),
            ]
        )
        self.lifts += lifts
        bools += [new] * (new in text)
        return text

    def program(self):
        return f"let n = 0 in {super().program()}"
