-- The names of Lee, Perrelle, Valiron and Xu's Proto-Quipper-L. Its `box` makes a channel, and its `meas` keeps the qubit.

-- | `Qubit`.
qubit : Type
qubit = Qubit

-- | `Bool`.
bool : Type
bool = Bool

-- | `Unit`.
I : Type
I = Unit

-- | `True`.
tt : bool
tt = True

-- | `False`.
ff : bool
ff = False

-- | Measure a qubit and keep it, as `peek` does.
meas : qubit -> bool * qubit
meas q = peek q

-- | Throw a qubit away.
free : qubit -> I
free q = discard q

-- | `boxChan`: `box P f` is the channel that `f` builds on wires of type `P`.
box : (p : Type) -> forall a -> (Simple p) => !(p -> a) -> QChan(p, a)
box p f = boxChan p f
