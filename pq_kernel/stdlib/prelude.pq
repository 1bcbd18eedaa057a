-- The prelude. The gates come from the gate table, and Qubit, Bit, Unit, Bool, Nat, Real, Circ, QChan, Type,
-- Simple and Parameter from the checker.

infixr 8 ^
infixl 7 /, `div`, `mod`
infixl 6 +, -
infixr 5 ++
infix 4 ==, /=, <, <=, >, >=
infixr 3 &&
infixr 2 ||
infixl 1 >>=, >>
infixr 0 $

-- Primitives

-- | Turn a bit into a Bool that the program can branch on. The circuit forks here.
primitive dynlift : Bit -> Bool

-- | `box a f` runs `f` on fresh wires of type `a` and keeps the gates as a reusable circuit.
primitive box : (a : Type) -> forall b -> (Simple a, Simple b) => !(a -> b) -> Circ(a, b)

-- | Like `box`, for a function whose result may have any type.
primitive boxChan : (a : Type) -> forall b -> (Simple a) => !(a -> b) -> QChan(a, b)

-- | `existsBox a p f` boxes a function whose output shape `p n` is known only once it has run.
primitive existsBox : (a : Type) -> forall t -> (Simple a, Parameter t) => (p : t -> Type)
  -> ((n : t) -> Simple (p n)) => !(a -> (n : t) * p n) -> (n : t) * Circ(a, p n)

-- | A boxed circuit or channel as a reusable function. Applying one to an argument does this for you.
primitive unbox : Circ(a, b) -> !(a -> b)

-- | `unbox` for a channel.
primitive unboxChan : QChan(a, b) -> !(a -> b)

-- | The inverse of a circuit that neither measures nor lifts.
primitive reverse : Circ(a, b) -> Circ(b, a)

-- | A circuit that acts only where the first qubit is 1. Its global phase is kept.
primitive control : Circ(a, a) -> Circ(Qubit * a, Qubit * a)

-- | A circuit that acts only where the bit is 1.
primitive controlBit : Circ(a, a) -> Circ(Bit * a, Bit * a)

-- | `withComputed c use (x, y)` runs `c` on `x`, then `use` on the result and `y`, then `c` backwards.
-- Under `control`, only `use` is controlled.
primitive withComputed : Circ(a, b) -> (b * c -> b * d) -> a * c -> a * d

-- | Throw wires away, measuring the qubits among them.
primitive discard : (Simple a) => a -> Unit

-- | A natural number as a real.
primitive toReal : Nat -> Real

-- | Whole-number division, rounding down.
primitive div : Nat -> Nat -> Nat

-- | The remainder after `div`.
primitive mod : Nat -> Nat -> Nat

-- | Division of reals. For whole numbers, see `div`.
primitive (/) : Real -> Real -> Real

-- | The ratio of a circle's circumference to its diameter.
primitive pi : Real

-- | The square root.
primitive sqrt : Real -> Real

-- | The sine of an angle in radians.
primitive sin : Real -> Real

-- | The cosine of an angle in radians.
primitive cos : Real -> Real

-- | The tangent of an angle in radians.
primitive tan : Real -> Real

-- | The inverse of `sin`.
primitive asin : Real -> Real

-- | The inverse of `cos`.
primitive acos : Real -> Real

-- | The inverse of `tan`.
primitive atan : Real -> Real

-- | The exponential function.
primitive exp : Real -> Real

-- | The natural logarithm.
primitive log : Real -> Real

-- | The greatest natural number that is not above a real, or 0 for a negative one.
primitive floor : Real -> Nat

-- | The opposite of a real; `-x` is `negate x`.
primitive negate : Real -> Real

-- | `^` on naturals.
primitive natPow : Nat -> Nat -> Nat

-- | `==` on naturals.
primitive natEq : Nat -> Nat -> Bool

-- | `<` on naturals.
primitive natLess : Nat -> Nat -> Bool

-- | `+` on reals.
primitive realAdd : Real -> Real -> Real

-- | `-` on reals.
primitive realSub : Real -> Real -> Real

-- | `*` on reals.
primitive realMul : Real -> Real -> Real

-- | `^` on reals.
primitive realPow : Real -> Nat -> Real

-- | `==` on reals.
primitive realEq : Real -> Real -> Bool

-- | `<` on reals.
primitive realLess : Real -> Real -> Bool
