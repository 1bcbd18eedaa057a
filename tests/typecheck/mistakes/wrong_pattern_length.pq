let [a, b] = zeros 3
