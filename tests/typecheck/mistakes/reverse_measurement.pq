check : Qubit -> Bit
check q = Meas (H q)
-- next cell
undo () = reverse (box Qubit check)
