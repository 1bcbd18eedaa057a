pair a b = CNOT(H a, H b)
