-- Grover's search. An oracle is a function that negates the amplitudes of the answers and leaves the rest alone.
-- `phaseOracle`, in the `garbage` library, makes one from a predicate.

import "registers"

-- | `markNumber k` is the oracle whose one answer is the number `k`, modulo 2ⁿ. It needs at least one qubit.
markNumber : {n : Nat} -> Nat -> Vec Qubit n -> Vec Qubit n
markNumber k qs = flipZeros (negateOnes (flipZeros qs))
  where
    flipZeros : Vec Qubit n -> Vec Qubit n
    flipZeros xs = mapWhere (map not (toBits n k)) X xs

    negateOnes : Vec Qubit m -> Vec Qubit m
    negateOnes [] = []
    negateOnes (x :: xs) = let (xs, x) = controlAll (box Qubit Z) xs x in x :: xs

-- | `reflectAbout prepare` negates the state |s⟩ that `prepare` makes from zeros, and leaves the states orthogonal to
-- it alone: it is I - 2|s⟩⟨s|. Books often use the opposite sign, which matters only under `control`.
reflectAbout : {n : Nat} -> Circ(Vec Qubit n, Vec Qubit n) -> Vec Qubit n -> Vec Qubit n
reflectAbout prepare qs = conjugated (reverse prepare) (markNumber 0) qs

-- | Grover's diffusion, `reflectAbout` the uniform superposition. Up to a global sign, it reflects every amplitude
-- about their mean.
diffuse : {n : Nat} -> Vec Qubit n -> Vec Qubit n
diffuse qs = reflectAbout (box (Vec Qubit n) (map H)) qs

-- | `amplify prepare rounds oracle` is amplitude amplification. If the state that `prepare` makes from zeros is an
-- answer with probability sin² t, the result is one with probability sin² ((2 rounds + 1) t).
amplify : {n : Nat} -> Circ(Vec Qubit n, Vec Qubit n) -> Nat -> !(Vec Qubit n -> Vec Qubit n) -> Vec Qubit n
amplify prepare rounds oracle =
  let groverRound = box (Vec Qubit n) (\qs -> reflectAbout prepare (oracle qs))
  in iterate rounds groverRound (prepare (zeros n))

-- | `groverRounds n answers` is the number of rounds that brings a search of 2ⁿ numbers to its first peak. There must
-- be at least one answer.
groverRounds : Nat -> Nat -> Nat
groverRounds n answers = floor (pi / (4 * asin (sqrt (toReal answers / 2 ^ n))))

-- | `grover n answers oracle` searches the numbers of `n` digits, of which `answers` are marked by the oracle.
-- Measuring the result gives one of them with probability at least 1 - answers/2ⁿ.
grover : (n : Nat) -> Nat -> !(Vec Qubit n -> Vec Qubit n) -> Vec Qubit n
grover n answers oracle = amplify (box (Vec Qubit n) (map H)) (groverRounds n answers) oracle
