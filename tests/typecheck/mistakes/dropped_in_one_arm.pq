choose : Bool -> Qubit -> Qubit
choose b q = if b then q else Init0 ()
