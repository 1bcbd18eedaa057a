first : Qubit * Qubit -> Qubit
first (a, _) = a
