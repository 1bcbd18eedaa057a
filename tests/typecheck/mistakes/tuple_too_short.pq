triple : Qubit -> Qubit * Qubit * Qubit
triple q = let (q, a) = CNOT q (Init0 ()) in (q, CNOT a (Init0 ()))
