-- The quantum Fourier transform, on registers whose first qubit is the most significant.

-- | `phaseLadder k target controls` turns `target` by `CR k` from the first control, by `CR (k + 1)` from the second,
-- and so on, each angle half the one before.
phaseLadder : Nat -> Qubit -> Vec Qubit n -> Qubit * Vec Qubit n
phaseLadder k target [] = (target, [])
phaseLadder k target (c :: cs) =
  let (c, target) = CR k c target
      (target, cs) = phaseLadder (k + 1) target cs
  in (target, c :: cs)

-- | The Fourier transform: with N = 2ⁿ, it takes |x⟩ to the sum over y of exp(2πixy/N) |y⟩/√N. It has n(n + 1)/2
-- gates. The final reversal only reorders the wires.
qft : Vec Qubit n -> Vec Qubit n
qft qs = reverseVec (digits qs)
  where
    digits : Vec Qubit m -> Vec Qubit m
    digits [] = []
    digits (q :: rest) = let (q, rest) = phaseLadder 2 (H q) rest in q :: digits rest

-- | The inverse of `qft`.
inverseQft : {n : Nat} -> Vec Qubit n -> Vec Qubit n
inverseQft qs = reverse (box (Vec Qubit n) qft) qs
