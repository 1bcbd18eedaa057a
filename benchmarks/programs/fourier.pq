rotations : Nat -> Qubit -> Vec Qubit n -> Qubit * Vec Qubit n
rotations k target [] = (target, [])
rotations k target (c :: cs) =
  let (c, target) = CR k c target
      (target, cs) = rotations (k + 1) target cs
  in (target, c :: cs)

-- The least significant qubit comes out first.
fourier : Vec Qubit n -> Vec Qubit n
fourier [] = []
fourier (q :: rest) =
  let (q, rest) = rotations 2 (H q) rest
  in q :: fourier rest

-- Amplitude x has the phase `x * angle`.
wave : (n : Nat) -> Real -> Vec Qubit n
wave Z angle = []
wave (S n) angle = Phase (angle * 2 ^ n) (H (Init0 ())) :: wave n angle
