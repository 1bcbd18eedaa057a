teleport : Qubit -> Qubit
teleport q =
  let a = H (Init0 ())
      (a, b) = CNOT a (Init0 ())
      (q, a) = CNOT q a
      z = dynlift (Meas (H q))
      x = dynlift (Meas a)
      b = if x then X b else b
      b = if z then Z b else b
  in b
