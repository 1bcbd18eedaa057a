-- Shor's algorithm. The order of k modulo m is the least r > 0 with kʳ mod m = 1. Phase estimation finds it, and
-- arithmetic turns it into a factor. No circuit here is built with any knowledge of the order or of the factors.

import "arithmetic"
import "estimation"

-- | `bitLength m` is the number of binary digits in `m`.
bitLength : Nat -> Nat
bitLength Z = 0
bitLength m = 1 + bitLength (div m 2)

-- | `sampleOrderPhase t m k` estimates, to `t` digits, a phase of multiplication by `k` modulo `m`. The result is about
-- 2ᵗs/r, where r is the order of `k` and s is random. It needs `gcd m k == 1`, and uses `2 * bitLength m + 3` qubits.
sampleOrderPhase : Nat -> Nat -> Nat -> Nat
sampleOrderPhase t m k =
  let n = bitLength m
      powers e = box (Vec Qubit n) (multiplyMod m (powerMod m k e))
      (estimate, qs) = estimatePhaseIteratively t powers (register n 1)
      () = discard qs
  in estimate

-- | `convergent bound p q` is the last continued-fraction approximation of p/q whose denominator is below `bound`, as a
-- numerator and a denominator. Any such fraction within 1/(2 bound²) of p/q is the one found.
convergent : Nat -> Nat -> Nat -> Nat * Nat
convergent bound p q = expand (0, 1) (1, 0) p q
  where
    expand : Nat * Nat -> Nat * Nat -> Nat -> Nat -> Nat * Nat
    expand older latest top Z = latest
    expand (a, b) (c, d) top bottom =
      let whole = div top bottom
      in if whole * d + b >= bound then (c, d)
         else expand (c, d) (whole * c + a, whole * d + b) bottom (mod top bottom)

-- | `factorsFromOrder m k r` tries to split `m`, given a guess `r` at the order of `k`. The smaller factor comes first.
factorsFromOrder : Nat -> Nat -> Nat -> Maybe (Nat * Nat)
factorsFromOrder m k r =
  let d = gcd m (powerMod m k (div r 2) + 1)
  in if even r && 1 < d && d < m then Just (min d (div m d), max d (div m d)) else Nothing

-- | `shor m k` is one attempt to split `m`, with a base `k` such that 1 < k < m. It gives `Nothing` when the
-- measurement or the base is unlucky, and never a wrong answer. A base that shares a factor with `m` needs no circuit.
shor : Nat -> Nat -> Maybe (Nat * Nat)
shor m k
  | shared > 1 = Just (min shared (div m shared), max shared (div m shared))
  | otherwise =
      let t = 2 * bitLength m
          (_, r) = convergent m (sampleOrderPhase t m k) (2 ^ t)
      in factorsFromOrder m k r
  where shared = gcd m k
