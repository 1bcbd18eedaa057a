-- Oracles from ordinary functions on Bools. The circuit follows the function's structure, and is clean: any scratch
-- qubits end at |0⟩, so it can be reversed, controlled and used on superpositions.

-- | `xorResult f xs ys` flips each qubit of `ys` where its place in `f xs` is True. It is `vectorOracleOf`, unboxed.
primitive xorResult : !(Vec Bool n -> Vec Bool m) -> Vec Qubit n -> Vec Qubit m -> Vec Qubit n * Vec Qubit m

-- | `negateWhere f xs` negates the amplitudes where `f xs` is True. It is `phaseOracleOf`, unboxed.
primitive negateWhere : !(Vec Bool n -> Bool) -> Vec Qubit n -> Vec Qubit n

-- | `oracleOf n f` is the circuit that takes |x⟩|y⟩ to |x⟩|y xor f x⟩.
oracleOf : (n : Nat) -> !(Vec Bool n -> Bool) -> Circ(Vec Qubit n * Qubit, Vec Qubit n * Qubit)
oracleOf n f = box (Vec Qubit n * Qubit) (\(x, y) -> let (x, [y]) = xorResult (\bits -> [f bits]) x [y] in (x, y))

-- | `phaseOracleOf n f` is the circuit that takes |x⟩ to -|x⟩ where `f x` is True, and leaves the others alone.
phaseOracleOf : (n : Nat) -> !(Vec Bool n -> Bool) -> Circ(Vec Qubit n, Vec Qubit n)
phaseOracleOf n f = box (Vec Qubit n) (\x -> negateWhere f x)

-- | `vectorOracleOf n m f` is `oracleOf` for a function that gives `m` bits, as in Simon's problem.
vectorOracleOf : (n m : Nat) -> !(Vec Bool n -> Vec Bool m) -> Circ(Vec Qubit n * Vec Qubit m, Vec Qubit n * Vec Qubit m)
vectorOracleOf n m f = box (Vec Qubit n * Vec Qubit m) (\(x, y) -> xorResult f x y)
