let (a, b) = CNOT (Init0 ())
