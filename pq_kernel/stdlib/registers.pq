-- Registers: vectors of qubits read as binary numbers, with the most significant digit first.

-- | `register n k` is `n` new qubits that hold the number `k`, modulo 2ⁿ.
register : (n : Nat) -> Nat -> Vec Qubit n
register n k = map init (toBits n k)

-- | `uniform n` is `n` new qubits in the equal superposition of all 2ⁿ numbers.
uniform : (n : Nat) -> Vec Qubit n
uniform n = map H (zeros n)

-- | Measure a register, and give the number that it held.
measureRegister : Vec Qubit n -> Nat
measureRegister qs = fromBits (map measure qs)

-- | End a register, asserting that it holds 0. Nothing is measured.
termRegister : Vec Qubit n -> Unit
termRegister qs = fold (\() q -> Term0 q) () qs

-- | `mapWhere mask f xs` applies `f` to the elements at which `mask` is True.
mapWhere : Vec Bool n -> !(a -> a) -> Vec a n -> Vec a n
mapWhere mask f xs = zipWith (\chosen x -> when chosen f x) mask xs

-- | `controlAll c qs x` applies the circuit `c` to `x` where every qubit of `qs` is |1⟩.
controlAll : Circ(a, a) -> Vec Qubit n -> a -> Vec Qubit n * a
controlAll c [] x = ([], c x)
controlAll c (q :: qs) x =
  let (qs, (q, x)) = controlAll (control c) qs (q, x)
  in (q :: qs, x)
