-- Pairs of gates at indices that are spread over the whole register.
scattered : {n : Nat} -> Nat -> Vec Qubit n -> Vec Qubit n
scattered pairs qs = forEach (range pairs) step qs
  where
    step : Nat -> Vec Qubit n -> Vec Qubit n
    step k qs =
      let i = mod (7 * k) n
      in qs |> on1 i H |> on2 i (mod (i + 1 + mod (13 * k) (n - 1)) n) CNOT
