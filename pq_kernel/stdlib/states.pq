-- States from their amplitudes, and the GHZ and W states. A complex number is a pair: its real and imaginary parts.

-- | `ghz n` is (|0…0⟩ + |1…1⟩)/√2, on `n` new qubits.
ghz : (n : Nat) -> Vec Qubit n
ghz Z = []
ghz (S n) = let (first, others) = mapAccum CNOT (H (Init0 ())) (zeros n) in first :: others

-- | `wState n` is the equal superposition of the states in which exactly one of `n` new qubits is |1⟩.
wState : (n : Nat) -> Vec Qubit n
wState Z = []
wState (S n) = spread n (Init1 ())
  where
    spread : (k : Nat) -> Qubit -> Vec Qubit (S k)
    spread Z q = [q]
    spread (S k) q =
      let (q, next) = CRy (2 * acos (sqrt (1 / toReal (k + 2)))) q (Init0 ())
          (next, q) = CNOT next q
      in q :: spread k next

-- | Complex amplitudes, scaled so that their squared magnitudes add up to 1. They may not all be 0.
primitive normalised : Vec (Real * Real) n -> Vec (Real * Real) n

-- | `multiplexed Ry angles controls q` turns `q` by the angle whose index the controls hold. It takes at most one CNOT
-- for each angle, and works for `Rz` too.
multiplexed : {n : Nat} -> !(Real -> Qubit -> Qubit) -> Vec Real (2 ^ n) -> Vec Qubit n -> Qubit -> Vec Qubit n * Qubit
multiplexed turn angles controls q = whole n angles controls q
  where
    whole : (k : Nat) -> Vec Real (2 ^ k) -> Vec Qubit k -> Qubit -> Vec Qubit k * Qubit
    whole Z angles cs q = unclosed 0 False angles cs q
    whole (S k) angles (c :: cs) q =
      let (low, high) = splitAt (2 ^ k) angles
      in if low == high
           then let (cs, q) = whole k low cs q in (c :: cs, q)
           else let (c :: cs, q) = unclosed (S k) False angles (c :: cs) q
                    (c, q) = CNOT c q
                in (c :: cs, q)

    -- Without the last CNOT. The second half runs in mirror order, so the CNOTs that would meet in the middle cancel.
    unclosed : (k : Nat) -> Bool -> Vec Real (2 ^ k) -> Vec Qubit k -> Qubit -> Vec Qubit k * Qubit
    unclosed Z mirrored [angle] [] q = ([], when (angle /= 0) (turn angle) q)
    unclosed (S k) mirrored angles (c :: cs) q =
      let (low, high) = splitAt (2 ^ k) angles
          means = zipWith (\a b -> (a + b) / 2) low high
          gaps = zipWith (\a b -> (a - b) / 2) low high
          (cs, q) = unclosed k False (if mirrored then gaps else means) cs q
          (c, q) = CNOT c q
          (cs, q) = unclosed k True (if mirrored then means else gaps) cs q
      in (c :: cs, q)

-- | `loadAmplitudes n amplitudes qs` turns qubits that are all |0⟩ into the state with those complex amplitudes. It
-- starts no qubit, so its box can be reversed, or given to `amplify`.
loadAmplitudes : (n : Nat) -> Vec (Real * Real) (2 ^ n) -> Vec Qubit n -> Vec Qubit n
loadAmplitudes n amplitudes qs = snd (load n (map polar (normalised amplitudes)) qs)
  where
    -- A real amplitude keeps its sign in place of a phase, so that `Ry` alone can make it.
    polar : Real * Real -> Real * Real
    polar (x, y) = if y == 0 then (x, 0) else (sqrt (x * x + y * y), atan2 y x)

    inPairs : (k : Nat) -> Vec a (2 * k) -> Vec (a * a) k
    inPairs Z [] = []
    inPairs (S k) (x :: y :: rest) = (x, y) :: inPairs k rest

    -- The earlier qubits take the weight and mean phase of each pair, and the last qubit divides them within the pair.
    -- The phase that is left when there are no qubits is put on the first, while that is still |0⟩.
    load : (k : Nat) -> Vec (Real * Real) (2 ^ k) -> Vec Qubit k -> Real * Vec Qubit k
    load Z [(_, phase)] [] = (phase, [])
    load (S k) entries qs =
      let pairs = inPairs (2 ^ k) entries
          (front, [q]) = splitAt k qs
          (phase, front) = load k (map (\((a, s), (b, t)) -> (sqrt (a * a + b * b), (s + t) / 2)) pairs) front
          q = when (phase /= 0) (Rz (-2 * phase)) q
          (front, q) = multiplexed Ry (map (\((a, _), (b, _)) -> 2 * atan2 b a) pairs) front q
          (front, q) = multiplexed Rz (map (\((_, s), (_, t)) -> t - s) pairs) front q
      in (0, front ++ [q])

-- | `prepareComplex n amplitudes` is `prepare` for complex amplitudes: `prepareComplex 1 [(1, 0), (0, 1)]` is
-- (|0⟩ + i|1⟩)/√2. The global phase is kept.
prepareComplex : (n : Nat) -> Vec (Real * Real) (2 ^ n) -> Vec Qubit n
prepareComplex n amplitudes = loadAmplitudes n amplitudes (zeros n)

-- | `prepare n amplitudes` is `n` new qubits with those 2ⁿ amplitudes, from |0…0⟩ to |1…1⟩, scaled to length 1.
prepare : (n : Nat) -> Vec Real (2 ^ n) -> Vec Qubit n
prepare n amplitudes = prepareComplex n (map (\x -> (x, 0)) amplitudes)
