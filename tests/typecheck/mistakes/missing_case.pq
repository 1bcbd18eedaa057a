first : Vec Nat n -> Nat
first (x :: xs) = x
