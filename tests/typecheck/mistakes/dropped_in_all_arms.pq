choose : Bool -> Qubit -> Qubit
choose b q = if b then Init1 () else Init0 ()
