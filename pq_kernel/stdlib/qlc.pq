-- The names of Selinger and Valiron's quantum lambda calculus. A `bit` is a `Bool`, which may be written `0` or `1`.
-- Gates on several qubits take a tuple, as in `CNOT ⟨a, b⟩`. The calculus may drop any value, which is `:set affine on`.

-- | `Qubit`.
qbit : Type
qbit = Qubit

-- | `Bool`. The paper's is `⊤ ⊕ ⊤`; this one is opened with `if`.
bit : Type
bit = Bool

-- | `Unit`.
⊤ : Type
⊤ = Unit

instance Num Bool where
  (+) = xor
  (-) = xor
  a * b = a && b
  fromNat n = odd n

-- | A new qubit: `new 0` is |0⟩, and `new 1` is |1⟩.
new : bit -> qbit
new b = init b

-- | Measure a qubit. The result may be used any number of times.
meas : qbit -> bit
meas q = measure q

-- | `Left`. It may be matched too.
injl : a -> a + b
injl x = Left x

-- | `Right`. It may be matched too.
injr : b -> a + b
injr y = Right y

-- | `Left`. It may be matched too.
inl : a -> a + b
inl x = Left x

-- | `Right`. It may be matched too.
inr : b -> a + b
inr y = Right y

-- | `List`.
list : Type -> Type
list a = List a

-- | The empty list.
nil : List a
nil = Nil

-- | `cons ⟨x, xs⟩` is `xs` with `x` in front.
cons : a * List a -> List a
cons (x, xs) = Cons x xs

-- | A list as a sum: nothing, or its head and its tail.
unfold : List a -> Unit + a * List a
unfold Nil = Left ()
unfold (Cons x xs) = Right (x, xs)

-- | The controlled NOT, on a pair whose first is the control.
CNOT = \(c, t) -> CNOT c t

-- | The controlled Z gate, on a pair.
CZ = \(a, b) -> CZ a b

-- | The gate that exchanges the states of a pair.
SWAP = \(a, b) -> SWAP a b

-- | The Toffoli gate, on a triple whose last is the target.
CCX = \(a, b, t) -> CCX a b t
