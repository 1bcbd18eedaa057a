-- pq-kernel session, format 1

angles : Vec (Real) 2
angles = [0.5, 1.5]

-- | One more.
step : Nat -> Nat
step n = n + 1

old = step 1

:cell

step : Nat -> Nat
step n = n + 10

data Side = Near | Far

:set lifting sample

let (a, b) = CNOT (H (Init0 ())) (Init0 ())

:cell outcomes=1

let u = measure a

:set shots 50
