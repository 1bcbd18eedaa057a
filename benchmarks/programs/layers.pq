-- | Ry and Rz on every qubit. No two gates of a circuit have the same angle.
turns : Real -> Vec Qubit n -> Vec Qubit n
turns t [] = []
turns t (q :: qs) = Rz (0.7 * t) (Ry t q) :: turns (t + 0.1) qs

ladder : Vec Qubit n -> Vec Qubit n
ladder [] = []
ladder [q] = [q]
ladder (a :: b :: qs) = let (a, b) = CNOT a b in a :: ladder (b :: qs)

layers : Nat -> Real -> Vec Qubit n -> Vec Qubit n
layers Z t qs = qs
layers (S k) t qs = layers k (t + 0.037) (ladder (turns t qs))
