-- Linear equations over bits, where addition is `xor`. Simon's algorithm measures such equations, and solves them.

-- | The sum of two vectors of bits.
xorBits : Vec Bool n -> Vec Bool n -> Vec Bool n
xorBits xs ys = zipWith xor xs ys

-- | The inner product of two vectors of bits: whether they are both True in an odd number of places.
dotBits : Vec Bool n -> Vec Bool n -> Bool
dotBits xs ys = fold xor False (zipWith (&&) xs ys)

-- | Every `x` with `dotBits row x == b` for each equation `(row, b)`, if there is any. The answer is one solution, and
-- a basis of the vectors that can be added to it.
allSolutions : {n : Nat} -> Vec (Vec Bool n * Bool) m -> Maybe (Vec Bool n * List (Vec Bool n))
allSolutions equations = fold narrow (Just (replicate n False, toList (map unitVector (range n)))) equations
  where
    unitVector : Nat -> Vec Bool n
    unitVector i = map (\j -> i == j) (range n)

    -- Going through a number settles measured bits at once. Formulas in them would grow with every equation.
    settled : (k : Nat) -> Vec Bool k -> Vec Bool k
    settled k bits = toBits k (fromBits bits)

    narrow : Maybe (Vec Bool n * List (Vec Bool n)) -> Vec Bool n * Bool -> Maybe (Vec Bool n * List (Vec Bool n))
    narrow Nothing _ = Nothing
    narrow (Just (x, basis)) (row, b) =
      let (b :: row) = settled (n + 1) (b :: row)
          fits = dotBits row x == b
      in case eliminate row basis of
           Nothing -> if fits then Just (x, basis) else Nothing
           Just (pivot, others) -> Just (if fits then x else xorBits x pivot, others)

    -- The last vector that changes `dotBits row`, and the others, mended with it so that they do not.
    eliminate : Vec Bool n -> List (Vec Bool n) -> Maybe (Vec Bool n * List (Vec Bool n))
    eliminate row Nil = Nothing
    eliminate row (Cons v rest) =
      case eliminate row rest of
        Nothing -> if dotBits row v then Just (v, rest) else Nothing
        Just (pivot, others) -> Just (pivot, Cons (when (dotBits row v) (xorBits pivot) v) others)

-- | Some `x` with `dotBits row x == b` for each equation `(row, b)`, if there is any.
solveBits : {n : Nat} -> Vec (Vec Bool n * Bool) m -> Maybe (Vec Bool n)
solveBits equations =
  case allSolutions equations of
    Nothing -> Nothing
    Just (x, _) -> Just x

-- | A basis of the vectors `x` for which `dotBits row x` is False with every row.
nullSpace : {n : Nat} -> Vec (Vec Bool n) m -> List (Vec Bool n)
nullSpace rows =
  case allSolutions (map (\row -> (row, False)) rows) of
    Nothing -> Nil
    Just (_, basis) -> basis

-- | The number of independent rows.
rankOf : {n : Nat} -> Vec (Vec Bool n) m -> Nat
rankOf rows = let (free, _) = fromList (nullSpace rows) in n - free

-- | The secret of Simon's problem: the one vector other than zero in the `nullSpace` of the rows. It is `Nothing` if
-- the rows leave several such vectors, or none.
nonzeroSolution : {n : Nat} -> Vec (Vec Bool n) m -> Maybe (Vec Bool n)
nonzeroSolution rows =
  case nullSpace rows of
    Cons secret Nil -> Just secret
    _ -> Nothing
