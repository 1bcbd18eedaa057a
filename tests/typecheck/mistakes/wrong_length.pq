three : Vec Qubit 3
three = zeros 2
