plus q = hadamard q
