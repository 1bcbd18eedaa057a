layer : Circ(Vec Qubit n, Vec Qubit n)
layer = box (Vec Qubit n) (map H)
