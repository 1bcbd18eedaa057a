both c =
  let f = \t -> CNOT c t
  in (f (Init0 ()), f (Init0 ()))
