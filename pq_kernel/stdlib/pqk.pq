-- The names of Colledan and Dal Lago's Proto-Quipper-K. Any term is a computation here, so `return` does nothing.

-- | `Unit`.
𝟙 : Type
𝟙 = Unit

-- | A value as a computation. It hides the `return` of monads.
return : a -> a
return x = x

-- | Measure a qubit and lift the bit: `let (u, _) = apply(ML, q)` names the lifted variable `u`.
ML : QChan(Qubit, Bool * 𝟙)
ML = boxChan Qubit (\q -> (measure q, ()))

-- | Measure two qubits and lift both bits.
MeasLift2 : QChan(Qubit * Qubit, Bool * Bool)
MeasLift2 = boxChan (Qubit * Qubit) (\(a, b) -> (measure a, measure b))
