-- The names of Fu, Kishida and Selinger's Proto-Quipper-D. Most of them, such as `Vec` and `VCons`, are the prelude's.

-- | `()`.
unit : Unit
unit = ()

-- | The length of a list of units. In a type it takes any list of qubits, since a type sees only its shape.
toNat : List Unit -> Nat
toNat Nil = Z
toNat (Cons _ rest) = S (toNat rest)
