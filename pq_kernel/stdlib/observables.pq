-- Observables: sums of products of Pauli operators, and the circuits that evolve a state under one.

-- | One of the three Pauli operators.
data Pauli = PauliX | PauliY | PauliZ

-- | `Weighted re im factors` is the number re + i im times a Pauli on each of some qubits, in rising order.
data PauliTerm = Weighted Real Real (List (Nat * Pauli))

-- | An operator on numbered qubits. Make one from `pauliX`, `pauliY`, `pauliZ` and numbers, with `+`, `-` and `*`.
-- Its terms are kept collected and sorted: those on fewer qubits first, and then by their qubits.
data Observable = PauliSum (List PauliTerm)

-- | The Pauli X operator on the qubit with this index, counting from 0.
pauliX : Nat -> Observable
pauliX i = PauliSum (Cons (Weighted 1 0 (Cons (i, PauliX) Nil)) Nil)

-- | The Pauli Y operator on the qubit with this index.
pauliY : Nat -> Observable
pauliY i = PauliSum (Cons (Weighted 1 0 (Cons (i, PauliY) Nil)) Nil)

-- | The Pauli Z operator on the qubit with this index.
pauliZ : Nat -> Observable
pauliZ i = PauliSum (Cons (Weighted 1 0 (Cons (i, PauliZ) Nil)) Nil)

-- | `scale r h` is the observable `h` times the real number `r`.
scale : Real -> Observable -> Observable
scale r (PauliSum terms) = PauliSum (each terms)
  where
    each : List PauliTerm -> List PauliTerm
    each Nil = Nil
    each (Cons (Weighted re im factors) rest) =
      if r * re == 0 && r * im == 0 then each rest else Cons (Weighted (r * re) (r * im) factors) (each rest)

instance Num Observable where
  fromNat n = scale (toReal n) (PauliSum (Cons (Weighted 1 0 Nil) Nil))

  PauliSum left + PauliSum right = PauliSum (merge left right)
    where
      merge : List PauliTerm -> List PauliTerm -> List PauliTerm
      merge Nil ys = ys
      merge xs Nil = xs
      merge (Cons (Weighted a b p) xs) (Cons (Weighted c d q) ys) = case order 1 p q of
        0 -> Cons (Weighted a b p) (merge xs (Cons (Weighted c d q) ys))
        1 -> let (re, im) = (plus a c, plus b d)
             in if re == 0 && im == 0 then merge xs ys else Cons (Weighted re im p) (merge xs ys)
        _ -> Cons (Weighted c d q) (merge (Cons (Weighted a b p) xs) ys)

      -- What is left when two weights cancel is a rounding error.
      plus : Real -> Real -> Real
      plus x y = if abs (x + y) < 1e-14 * abs x then 0 else x + y

      -- 0, 1 or 2 for before, equal or after. Length decides, and otherwise the first difference.
      order : Nat -> List (Nat * Pauli) -> List (Nat * Pauli) -> Nat
      order soFar Nil Nil = soFar
      order _ Nil _ = 0
      order _ _ Nil = 2
      order 1 (Cons p ps) (Cons q qs) =
        let (m, n) = (rank p, rank q) in order (if m < n then 0 else if n < m then 2 else 1) ps qs
      order soFar (Cons _ ps) (Cons _ qs) = order soFar ps qs

      rank : Nat * Pauli -> Nat
      rank (i, PauliX) = 3 * i
      rank (i, PauliY) = 3 * i + 1
      rank (i, PauliZ) = 3 * i + 2

  a - b = a + scale (-1) b

  PauliSum left * PauliSum right = let (_, terms) = fromList (products left right Nil) in sumObservables terms
    where
      products : List PauliTerm -> List PauliTerm -> List Observable -> List Observable
      products Nil _ done = done
      products (Cons _ xs) Nil done = products xs right done
      products (Cons (Weighted a b p) xs) (Cons (Weighted c d q) ys) done =
        let term = PauliSum (Cons (times (a * c - b * d) (a * d + b * c) p q) Nil)
        in products (Cons (Weighted a b p) xs) ys (Cons term done)

      times : Real -> Real -> List (Nat * Pauli) -> List (Nat * Pauli) -> PauliTerm
      times re im Nil qs = Weighted re im qs
      times re im ps Nil = Weighted re im ps
      times re im (Cons (i, p) ps) (Cons (j, q) qs) =
        if i < j then with (i, p) (times re im ps (Cons (j, q) qs))
        else if j < i then with (j, q) (times re im (Cons (i, p) ps) qs)
        else case (p, q) of
          (PauliX, PauliY) -> with (i, PauliZ) (times (-im) re ps qs)
          (PauliY, PauliZ) -> with (i, PauliX) (times (-im) re ps qs)
          (PauliZ, PauliX) -> with (i, PauliY) (times (-im) re ps qs)
          (PauliY, PauliX) -> with (i, PauliZ) (times im (-re) ps qs)
          (PauliZ, PauliY) -> with (i, PauliX) (times im (-re) ps qs)
          (PauliX, PauliZ) -> with (i, PauliY) (times im (-re) ps qs)
          _ -> times re im ps qs

      with : Nat * Pauli -> PauliTerm -> PauliTerm
      with factor (Weighted re im factors) = Weighted re im (Cons factor factors)

-- | The sum of many observables, without taking quadratic time. `sum` means this wherever it plainly adds observables.
sumObservables : Vec Observable n -> Observable
sumObservables hs = total (toList hs)
  where
    -- Adding neighbours, round after round, is a merge sort.
    total : List Observable -> Observable
    total Nil = 0
    total (Cons h Nil) = h
    total rest = total (pairs rest)

    pairs : List Observable -> List Observable
    pairs (Cons g (Cons h rest)) = Cons (g + h) (pairs rest)
    pairs rest = rest

instance Eq Observable where
  a == b = case a - b of
    PauliSum Nil -> True
    _ -> False

-- | The operator itself, or an error if it is not Hermitian.
primitive hermitian : Observable -> Observable

-- | The number itself, or an error if it is 0.
primitive trotterSteps : Nat -> Nat

-- | `evolve h t steps qs` is the first-order Trotter circuit of exp(-i t h), with its global phase. Each step turns
-- the qubits about each term of `h`, in the order in which `h` prints. It is exact if the terms commute.
evolve : Observable -> Real -> Nat -> Vec Qubit n -> Vec Qubit n
evolve h t steps qs =
  let PauliSum terms = hermitian h
      dt = t / toReal (trotterSteps steps)
  in case terms of
    Cons (Weighted constant _ Nil) rest -> iterate steps (step dt rest) (globalPhase (-t * constant) qs)
    _ -> iterate steps (step dt terms) qs
  where
    globalPhase : Real -> Vec Qubit m -> Vec Qubit m
    globalPhase angle [] = let () = Term1 (Phase angle (Init1 ())) in []
    globalPhase angle (q :: rest) = Phase (2 * angle) (Rz (-2 * angle) q) :: rest

    step : Real -> List PauliTerm -> Vec Qubit m -> Vec Qubit m
    step dt Nil rs = rs
    step dt (Cons (Weighted weight _ factors) rest) rs = step dt rest (turn (2 * weight * dt) factors rs)

    -- exp(-i angle P / 2), for the product P of the factors.
    turn : Real -> List (Nat * Pauli) -> Vec Qubit m -> Vec Qubit m
    turn angle Nil rs = globalPhase (-angle / 2) rs
    turn angle (Cons (i, PauliX) Nil) rs = on1 i (Rx angle) rs
    turn angle (Cons (i, PauliY) Nil) rs = on1 i (Ry angle) rs
    turn angle (Cons (i, PauliZ) Nil) rs = on1 i (Rz angle) rs
    turn angle (Cons (i, PauliX) (Cons (j, PauliX) Nil)) rs = on2 i j (Rxx angle) rs
    turn angle (Cons (i, PauliY) (Cons (j, PauliY) Nil)) rs = on2 i j (Ryy angle) rs
    turn angle (Cons (i, PauliZ) (Cons (j, PauliZ) Nil)) rs = on2 i j (Rzz angle) rs
    turn angle (Cons (i, p) rest) rs = rs |> on1 i (toZ p) |> ladder angle i rest |> on1 i (fromZ p)

    -- Qubit `i` holds the parity of the factors so far. The last one is turned about Z.
    ladder : Real -> Nat -> List (Nat * Pauli) -> Vec Qubit m -> Vec Qubit m
    ladder angle i Nil rs = on1 i (Rz angle) rs
    ladder angle i (Cons (j, p) rest) rs =
      rs |> on1 j (toZ p) |> on2 i j CNOT |> ladder angle j rest |> on2 i j CNOT |> on1 j (fromZ p)

    toZ : Pauli -> Qubit -> Qubit
    toZ PauliX q = H q
    toZ PauliY q = SX q
    toZ PauliZ q = q

    fromZ : Pauli -> Qubit -> Qubit
    fromZ PauliY q = SXdg q
    fromZ p q = toZ p q
