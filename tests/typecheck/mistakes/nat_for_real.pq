turn : Nat -> Qubit -> Qubit
turn k q = Rz k q
