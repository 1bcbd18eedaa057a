-- | The parity of each pair of neighbours, measured through an ancilla.
parities : Vec Qubit (n + 1) -> Vec Bool n * Vec Qubit (n + 1)
parities [q] = ([], [q])
parities (a :: b :: qs) =
  let (a, ancilla) = CNOT a (Init0 ())
      (b, ancilla) = CNOT b ancilla
      odd = measure ancilla
      (others, qs) = parities (b :: qs)
  in (odd :: others, a :: qs)

memory : (rounds : Nat) -> Vec Qubit (n + 1) -> Vec (Vec Bool n) rounds * Vec Qubit (n + 1)
memory Z qs = ([], qs)
memory (S k) qs =
  let (syndrome, qs) = parities qs
      (later, qs) = memory k qs
  in (syndrome :: later, qs)
