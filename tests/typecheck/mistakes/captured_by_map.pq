fan : Qubit -> Vec Qubit n -> Vec (Qubit * Qubit) n
fan c qs = map (\q -> CNOT c q) qs
