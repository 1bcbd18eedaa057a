n = 3
-- next cell
flipAll : Vec Qubit n -> Vec Qubit n
flipAll [] = []
flipAll (q :: qs) = X q :: flipAll qs
