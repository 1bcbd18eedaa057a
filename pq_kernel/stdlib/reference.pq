-- The built-in names of a .dpq file that differ from the prelude's.

-- | `existsBox a p f` boxes a function whose output shape `p n` is known only once it has run.
primitive existsBox : (a : Type) -> forall t -> (Simple a, Parameter t) => (p : t -> Type)
  -> !(a -> (n : t) * p n) -> (n : t) * ((Simple (p n)) => Circ(a, p n))

-- | Run a circuit of Boolean gates on Booleans.
primitive runCirc : (SimpParam a c, SimpParam b d) => Circ(a, b) -> c -> d

-- | `controlled c x controls` applies `c` to `x` under all the wires of `controls`.
primitive controlled : (Simple s) => Circ(a, b) -> a -> s -> b * s

-- | `withComputed g f` is the circuit `g`, then `f`, then `g` backwards. Under a control, only `f` is controlled.
primitive conjugate : Circ(a, b * e) -> Circ(c * b, d * b) -> Circ(c * a, d * a)
