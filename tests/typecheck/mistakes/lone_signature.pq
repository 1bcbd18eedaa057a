double : Nat -> Nat
