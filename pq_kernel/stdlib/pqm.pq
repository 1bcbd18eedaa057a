-- The names of Rios and Selinger's Proto-Quipper-M. Its empty type `0` is `Void`, and its `M; N` is `let * = M in N`.

-- | `Qubit`.
qubit : Type
qubit = Qubit

-- | `Bit`: a wire, whose value is not known while the circuit is built.
bit : Type
bit = Bit

-- | `Unit`.
I : Type
I = Unit

-- | `Bool`: a parameter.
bool : Type
bool = Bool

-- | `Nat`.
nat : Type
nat = Nat

-- | `Left`. It may be matched too.
left : a -> a + b
left x = Left x

-- | `Right`. It may be matched too.
right : b -> a + b
right y = Right y

-- | `List`.
list : Type -> Type
list a = List a

-- | The empty list.
nil : List a
nil = Nil

-- | `cons ⟨x, xs⟩` is `xs` with `x` in front.
cons : a * List a -> List a
cons (x, xs) = Cons x xs

-- | The next natural number.
succ : Nat -> Nat
succ n = n + 1

-- | Measure a qubit, giving a wire.
meas : qubit -> bit
meas q = Meas q
