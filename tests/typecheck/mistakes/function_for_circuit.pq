reverse (\(q : Qubit) -> H q)
