-- Computing with garbage: scratch qubits that are set aside, and later uncomputed rather than measured.

-- | A value, with however many scratch qubits it took to compute it. It is a monad, so `do` gathers the garbage.
data WithGarbage a = Littered ((n : Nat) * (Vec Qubit n * a))

instance Monad WithGarbage where
  return x = Littered (0, ([], x))
  bind (Littered (n, (older, x))) next =
    let Littered (m, (newer, y)) = next x
    in Littered (m + n, (newer ++ older, y))

-- | Types whose qubits can be set aside as garbage.
class Disposable a where
  -- | Set a value aside. Its qubits stay coherent, to be uncomputed by `withoutGarbage`.
  dispose : a -> WithGarbage Unit

instance Disposable Qubit where
  dispose q = Littered (1, ([q], ()))

instance Disposable Unit where
  dispose () = return ()

instance (Disposable a, Disposable b) => Disposable (a * b) where
  dispose (x, y) = dispose x >> dispose y

instance (Disposable a) => Disposable (Vec a n) where
  dispose xs = fold (\done x -> done >> dispose x) (return ()) xs

-- | The number of garbage qubits, the garbage, and the value.
runGarbage : WithGarbage a -> (n : Nat) * (Vec Qubit n * a)
runGarbage (Littered contents) = contents

-- | Box a computation. The circuit gives its garbage beside its result.
boxGarbage : (a : Type) -> {b : Type} -> (Simple a, Simple b) =>
  !(a -> WithGarbage b) -> (n : Nat) * Circ(a, Vec Qubit n * b)
boxGarbage a compute = existsBox a (\n -> Vec Qubit n * b) (\x -> runGarbage (compute x))

-- | `withoutGarbage compute use (x, y)` computes a result from `x`, lets `use` act on it and `y`, and then undoes the
-- computation, garbage and all. `use` must leave the result as it was in the basis |0⟩, |1⟩, as a control does.
withoutGarbage : {a b : Type} -> (Simple a, Simple b) => !(a -> WithGarbage b) -> (b * c -> b * d) -> a * c -> a * d
withoutGarbage f use wires =
  let (n, compute) = existsBox a (\n -> Vec Qubit n * b) (\x -> runGarbage (f x))
  in withComputed compute (\((garbage, result), y) -> let (result, z) = use (result, y) in ((garbage, result), z)) wires

-- | The reversible oracle of a predicate: `xorInto p (x, t)` flips `t` where `p x` is |1⟩, and leaves no garbage.
xorInto : {a : Type} -> (Simple a) => !(a -> WithGarbage Qubit) -> a * Qubit -> a * Qubit
xorInto predicate wires = withoutGarbage predicate (uncurry CNOT) wires

-- | The phase oracle of a predicate: `phaseOracle p x` negates the part of `x` where `p x` is |1⟩.
phaseOracle : {a : Type} -> (Simple a) => !(a -> WithGarbage Qubit) -> a -> a
phaseOracle predicate x = fst (withoutGarbage predicate (\(answer, ()) -> (Z answer, ())) (x, ()))

-- | A second qubit that agrees with the first in the basis |0⟩, |1⟩, so that a value can be read twice.
share : Qubit -> Qubit * Qubit
share q = CNOT q (Init0 ())

-- | Logical and. Its inputs become garbage.
qand : Qubit -> Qubit -> WithGarbage Qubit
qand x y = do
  let (x, y, both) = CCX x y (Init0 ())
  dispose (x, y)
  return both

-- | Logical or. Its inputs become garbage.
qor : Qubit -> Qubit -> WithGarbage Qubit
qor x y = do
  neither <- qand (X x) (X y)
  return (X neither)

-- | Exclusive or. Its first input becomes garbage.
qxor : Qubit -> Qubit -> WithGarbage Qubit
qxor x y = do
  let (x, y) = CNOT x y
  dispose x
  return y

-- | Whether every qubit of a vector is |1⟩.
qall : Vec Qubit n -> WithGarbage Qubit
qall [] = return (Init1 ())
qall [x] = return x
qall (x :: y :: rest) = do
  both <- qand x y
  qall (both :: rest)
