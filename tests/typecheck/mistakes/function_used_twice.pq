again : (Qubit -> Qubit) -> Qubit -> Qubit
again f q = f (f q)
