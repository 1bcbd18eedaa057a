plus :: Qubit -> Qubit
plus q = H q
