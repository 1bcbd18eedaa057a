"""The declarations that generated programs start from."""

_SHARED = """
data Held = Empty | One Qubit | Two Qubit Qubit
data Tagged (q : Qubit) = Tag

merge : !(Qubit -> Qubit -> Qubit)
merge a b = let (a, b) = {cnot} a b
                u = Discard ({meas} b)
            in a

twice : !(forall a -> !(a -> a) -> a -> a)
twice f x = f (f x)

each : !(forall a (n : Nat) -> !(a -> a) -> Vec a n -> Vec a n)
each f v = case v of
             VNil -> VNil
             VCons x rest -> VCons (f x) (each f rest)
"""
PREAMBLES = {
    "pq": _SHARED.format(cnot="CNOT", meas="Meas"),
    "dpq": """module Generated where
data Bool = False | True
data Nat = Z | S Nat
object Qubit
object Bit
simple Vec a : Nat -> Type where
  Vec a Z = VNil
  Vec a (S n) = VCons a (Vec a n)
gate Init0 : Unit -> Qubit
gate H : Qubit -> Qubit
gate TGate : Qubit -> Qubit
gate CNot : Qubit -> Qubit -> Qubit * Qubit
gate Mea : Qubit -> Bit
gate Discard : Bit -> Unit
"""
    + _SHARED.format(cnot="CNot", meas="Mea"),
}

DEPENDENT_PREAMBLE = (
    PREAMBLES["pq"]
    + """
data Mention (a : Type) (x : a) = Mention
data Phantom (a : Type) = Phantom
data Guarded (b : Bool) (a : Type) = Guarded (if b then a else Unit)
"""
)
