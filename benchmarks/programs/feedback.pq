-- | Before each layer, the first qubit is measured, and flipped if it was 1.
watched : Nat -> Real -> Vec Qubit (n + 1) -> Vec Qubit (n + 1)
watched Z t qs = qs
watched (S k) t (q :: qs) =
  let (u, q) = peek q
  in watched k (t + 0.037) (ladder (turns t (when u X q :: qs)))
