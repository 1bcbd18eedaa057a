stutter : Vec Nat n -> Vec Nat n
stutter [] = []
stutter (x :: xs) = x :: x :: stutter xs
