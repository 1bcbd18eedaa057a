main : Qubit -> Qubit * Qubit
main q = helper (H q)

helper : Qubit -> Qubit * Qubit
helper q = (q, q)
