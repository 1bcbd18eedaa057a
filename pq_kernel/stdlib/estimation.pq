-- Phase estimation. Given a circuit U and a state with U|u⟩ = exp(2πiφ)|u⟩, it finds the first binary digits of φ.
-- U is given by its powers, as a function from k to a circuit for Uᵏ, since there is often a shortcut to them.

import "registers"
import "fourier"

-- | `power u k` is the circuit `u`, `k` times over. Pass `power u` where no shortcut to the powers of `u` is known.
power : {a : Type} -> (Simple a) => Circ(a, a) -> Nat -> Circ(a, a)
power u Z = box a id
power u 1 = u
power u k =
  let half = power u (div k 2)
  in box a (\x -> when (odd k) u (half (half x)))

-- | `estimatePhase t powers x` gives a register of `t` qubits that holds about 2ᵗφ, beside `x`. The nearest whole
-- number, modulo 2ᵗ, has probability at least 4/π², and is certain if it is exact. Nothing is measured.
estimatePhase : (t : Nat) -> !(Nat -> Circ(a, a)) -> a -> Vec Qubit t * a
estimatePhase t powers x =
  let kick x (place, q) = swap (control (powers (2 ^ place)) (q, x))
      (x, digits) = mapAccum kick x (zip (reverseVec (range t)) (uniform t))
  in (inverseQft digits, x)

-- | `estimatePhaseIteratively t powers x` gives the same numbers, with the same probabilities, as measuring the
-- register of `estimatePhase`. It needs one extra qubit instead of `t`: each digit is measured, the least significant
-- first, and decides a rotation before the next.
estimatePhaseIteratively : Nat -> !(Nat -> Circ(a, a)) -> a -> Nat * a
estimatePhaseIteratively t powers x = fold nextDigit (0, x) (range t)
  where
    nextDigit : Nat * a -> Nat -> Nat * a
    nextDigit (known, y) place =
      let (q, y) = control (powers (2 ^ (t - 1 - place))) (H (Init0 ()), y)
          digit = measure (H (Phase (-pi * toReal known / 2 ^ place) q))
      in (if digit then known + 2 ^ place else known, y)
