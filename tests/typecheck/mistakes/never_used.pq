forget : Qubit -> Unit
forget q = ()
