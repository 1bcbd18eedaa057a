entangle : Real -> Qubit -> Qubit -> Qubit * Qubit
entangle angle a b =
  let a = Ry angle a
  in (a, ?second)
