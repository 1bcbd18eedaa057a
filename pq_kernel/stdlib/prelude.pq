-- The prelude. The gates come from the gate table, and Qubit, Bit, Unit, Bool, Nat, Real, Circ, QChan, Type,
-- Simple and Parameter from the checker.

infixr 8 ^
infixl 7 /, `div`, `mod`
infixl 6 +, -, ⊕
infixr 5 ++
infix 4 ==, /=, <, <=, >, >=
infixr 3 &&
infixr 2 ||
infixl 1 >>=, >>, |>
infixr 0 $

-- Primitives

-- | Turn a bit into a Bool that the program can branch on. The circuit forks here.
primitive dynlift : Bit -> Bool

-- | `box a f` runs `f` on fresh wires of type `a` and keeps the gates as a reusable circuit.
primitive box : (a : Type) -> forall b -> (Simple a, Simple b) => !(a -> b) -> Circ(a, b)

-- | Like `box`, for a function whose result may have any type.
primitive boxChan : (a : Type) -> forall b -> (Simple a) => !(a -> b) -> QChan(a, b)

-- | `existsBox a p f` boxes a function whose output shape `p n` is known only once it has run.
primitive existsBox : (a : Type) -> forall t -> (Simple a, Parameter t) => (p : t -> Type)
  -> ((n : t) -> Simple (p n)) => !(a -> (n : t) * p n) -> (n : t) * Circ(a, p n)

-- | A boxed circuit or channel as a reusable function. Applying one to an argument does this for you.
primitive unbox : Circ(a, b) -> !(a -> b)

-- | `unbox` for a channel.
primitive unboxChan : QChan(a, b) -> !(a -> b)

-- | The inverse of a circuit that neither measures nor lifts.
primitive reverse : Circ(a, b) -> Circ(b, a)

-- | A circuit that acts only where the first qubit is 1. Its global phase is kept.
primitive control : Circ(a, a) -> Circ(Qubit * a, Qubit * a)

-- | A circuit that acts only where the bit is 1.
primitive controlBit : Circ(a, a) -> Circ(Bit * a, Bit * a)

-- | `withComputed c use (x, y)` runs `c` on `x`, then `use` on the result and `y`, then `c` backwards.
-- Under `control`, only `use` is controlled.
primitive withComputed : Circ(a, b) -> (b * c -> b * d) -> a * c -> a * d

-- | Throw wires away, measuring the qubits among them.
primitive discard : (Simple a) => a -> Unit

-- | A natural number as a real.
primitive toReal : Nat -> Real

-- | Whole-number division, rounding down.
primitive div : Nat -> Nat -> Nat

-- | The remainder after `div`.
primitive mod : Nat -> Nat -> Nat

-- | Division of reals. For whole numbers, see `div`.
primitive (/) : Real -> Real -> Real

-- | The ratio of a circle's circumference to its diameter.
primitive pi : Real

-- | The square root.
primitive sqrt : Real -> Real

-- | The sine of an angle in radians.
primitive sin : Real -> Real

-- | The cosine of an angle in radians.
primitive cos : Real -> Real

-- | The tangent of an angle in radians.
primitive tan : Real -> Real

-- | The inverse of `sin`.
primitive asin : Real -> Real

-- | The inverse of `cos`.
primitive acos : Real -> Real

-- | The inverse of `tan`.
primitive atan : Real -> Real

-- | The exponential function.
primitive exp : Real -> Real

-- | The natural logarithm.
primitive log : Real -> Real

-- | The greatest natural number that is not above a real, or 0 for a negative one.
primitive floor : Real -> Nat

-- | The opposite of a real; `-x` is `negate x`.
primitive negate : Real -> Real

-- | `^` on naturals.
primitive natPow : Nat -> Nat -> Nat

-- | `==` on naturals.
primitive natEq : Nat -> Nat -> Bool

-- | `<` on naturals.
primitive natLess : Nat -> Nat -> Bool

-- | `+` on reals.
primitive realAdd : Real -> Real -> Real

-- | `-` on reals.
primitive realSub : Real -> Real -> Real

-- | `*` on reals.
primitive realMul : Real -> Real -> Real

-- | `^` on reals.
primitive realPow : Real -> Nat -> Real

-- | `==` on reals.
primitive realEq : Real -> Real -> Bool

-- | `<` on reals.
primitive realLess : Real -> Real -> Bool

-- Data

-- | The type with no values.
data Void

-- | One of two things.
data Either a b = Left a | Right b

-- | `A ⊕ B` is the type `Either A B`, and so is `A + B`. For exclusive or, see `xor`.
(⊕) : Type -> Type -> Type
a ⊕ b = Either a b

-- | A thing, or nothing.
data Maybe a = Nothing | Just a

-- | A sequence whose length is not part of its type.
data List a = Nil | Cons a (List a)

-- | A sequence of exactly `n` things, written `[a, b]` or `x :: xs`.
simple Vec a : Nat -> Type where
  Vec a Z = VNil
  Vec a (S n) = VCons a (Vec a n)

-- Functions and pairs

-- | Suspend a computation, so that it can be run many times. It is inserted for you where a `!a` is wanted.
lift : !a -> !a
lift x = x

-- | Run a suspended computation. It is inserted for you where a `!a` is used as an `a`.
force : !a -> a
force x = x

-- | Append a boxed circuit to the wires beside it: `apply (c, x)` is `c x`.
apply : Circ(a, b) * a -> b
apply (circuit, wires) = circuit wires

-- | The function that changes nothing.
id : a -> a
id x = x

-- | Anything follows from a `Void`, since there is none.
absurd : Void -> a
absurd v = absurd v

-- | `f $ x` is `f x`. It binds loosely, which saves parentheses.
($) : (a -> b) -> a -> b
f $ x = f x

-- | `x |> f` is `f x`, so that steps read in the order in which they happen: `zeros 2 |> on1 0 H |> on2 0 1 CNOT`.
(|>) : a -> (a -> b) -> b
x |> f = f x

-- | `compose g f` does `f`, then `g`.
compose : (b -> c) -> (a -> b) -> a -> c
compose g f x = g (f x)

-- | Make a function of a pair take its arguments one by one.
curry : (a * b -> c) -> a -> b -> c
curry f x y = f (x, y)

-- | Make a function of two arguments take a pair: `box (Qubit * Qubit) (uncurry CNOT)`.
uncurry : (a -> b -> c) -> a * b -> c
uncurry f (x, y) = f x y

-- | The first of a pair whose second may be dropped.
fst : (Parameter b) => a * b -> a
fst (x, _) = x

-- | The second of a pair whose first may be dropped.
snd : (Parameter a) => a * b -> b
snd (_, y) = y

-- | Exchange the parts of a pair. No gate is added; compare `SWAP`.
swap : a * b -> b * a
swap (x, y) = (y, x)

-- | `iterate n f x` applies `f` to `x`, `n` times over.
iterate : Nat -> !(a -> a) -> a -> a
iterate Z f x = x
iterate (S n) f x = iterate n f (f x)

-- Booleans

-- | Negation.
not : Bool -> Bool
not b = if b then False else True

-- | Conjunction. Both sides are always evaluated.
(&&) : Bool -> Bool -> Bool
a && b = if a then b else False

-- | Disjunction. Both sides are always evaluated.
(||) : Bool -> Bool -> Bool
a || b = if a then True else b

-- | True when exactly one of the two is.
xor : Bool -> Bool -> Bool
xor a b = if a then not b else b

-- | `when b f x` applies `f` to `x` only if `b` holds: `when u X q`.
when : Bool -> !(a -> a) -> a -> a
when b f x = if b then f x else x

-- Numbers and comparisons

-- | Types whose values can be compared with `==`.
class (Parameter a) => Eq a where
  -- | Whether two values are equal.
  (==) : a -> a -> Bool

-- | Types whose values have an order.
class (Eq a) => Ord a where
  -- | Whether the first is smaller.
  (<) : a -> a -> Bool

-- | Types with arithmetic and numerals.
class (Parameter a) => Num a where
  -- | Addition. Between two types, `A + B` is `Either A B`.
  (+) : a -> a -> a
  -- | Subtraction. On `Nat` it stops at 0.
  (-) : a -> a -> a
  -- | The product of two numbers. Between two types, `*` is the type of their pairs.
  (*) : a -> a -> a
  -- | A number raised to a whole power.
  (^) : a -> Nat -> a
  x ^ Z = fromNat 1
  x ^ S n = x * x ^ n
  -- | What a numeral means at this type.
  fromNat : Nat -> a

instance Num Nat where
  (+) = natAdd
  (-) = natSub
  (*) = natMul
  (^) = natPow
  fromNat n = n

instance Num Real where
  (+) = realAdd
  (-) = realSub
  (*) = realMul
  (^) = realPow
  fromNat = toReal

instance Eq Nat where
  (==) = natEq

instance Eq Real where
  (==) = realEq

instance Eq Bool where
  a == b = if a then b else not b

instance Eq Unit where
  _ == _ = True

instance (Eq a, Eq b) => Eq (a * b) where
  (a, b) == (c, d) = a == c && b == d

instance (Eq a) => Eq (Maybe a) where
  Nothing == Nothing = True
  Just x == Just y = x == y
  _ == _ = False

instance (Eq a, Eq b) => Eq (Either a b) where
  Left x == Left y = x == y
  Right x == Right y = x == y
  _ == _ = False

instance (Eq a) => Eq (List a) where
  Nil == Nil = True
  Cons x xs == Cons y ys = x == y && xs == ys
  _ == _ = False

instance (Eq a) => Eq (Vec a n) where
  [] == [] = True
  (x :: xs) == (y :: ys) = x == y && xs == ys

instance Ord Nat where
  (<) = natLess

instance Ord Real where
  (<) = realLess

-- | Whether two values differ.
(/=) : (Eq a) => a -> a -> Bool
x /= y = not (x == y)

-- | Whether the first is larger.
(>) : (Ord a) => a -> a -> Bool
x > y = y < x

-- | Whether the first is smaller or equal.
(<=) : (Ord a) => a -> a -> Bool
x <= y = not (y < x)

-- | Whether the first is larger or equal.
(>=) : (Ord a) => a -> a -> Bool
x >= y = not (x < y)

-- | The smaller of two.
min : (Ord a) => a -> a -> a
min x y = if y < x then y else x

-- | The larger of two.
max : (Ord a) => a -> a -> a
max x y = if x < y then y else x

-- | Whether 2 divides a number.
even : Nat -> Bool
even n = mod n 2 == 0

-- | Whether a number is not even.
odd : Nat -> Bool
odd n = mod n 2 == 1

-- | The greatest common divisor.
gcd : Nat -> Nat -> Nat
gcd a Z = a
gcd a b = gcd b (mod a b)

-- | A real without its sign.
abs : Real -> Real
abs x = if x < 0 then -x else x

-- | `atan2 y x` is the angle of the point (x, y), from -π to π. At the origin it is 0.
atan2 : Real -> Real -> Real
atan2 y x =
  let halfTurn = if y < 0 then -pi else pi
  in if abs x < abs y then halfTurn / 2 - atan (x / y)
     else if x < 0 then halfTurn + atan (y / x)
     else if x > 0 then atan (y / x)
     else 0

-- | The natural number nearest to a real.
round : Real -> Nat
round x = floor (x + 0.5)

-- Vectors

-- | Apply a function to every element, from first to last: `map H qs`.
map : !(a -> b) -> Vec a n -> Vec b n
map f [] = []
map f (x :: xs) = f x :: map f xs

-- | Combine two vectors element by element.
zipWith : !(a -> b -> c) -> Vec a n -> Vec b n -> Vec c n
zipWith f [] [] = []
zipWith f (x :: xs) (y :: ys) = f x y :: zipWith f xs ys

-- | Pair two vectors up.
zip : Vec a n -> Vec b n -> Vec (a * b) n
zip xs ys = zipWith (\x y -> (x, y)) xs ys

-- | Split a vector of pairs in two.
unzip : Vec (a * b) n -> Vec a n * Vec b n
unzip [] = ([], [])
unzip ((x, y) :: rest) = let (xs, ys) = unzip rest in (x :: xs, y :: ys)

-- | One vector after another.
(++) : Vec a n -> Vec a m -> Vec a (n + m)
[] ++ ys = ys
(x :: xs) ++ ys = x :: xs ++ ys

-- | `splitAt n xs` gives the first `n` elements, and the rest.
splitAt : (n : Nat) -> Vec a (n + m) -> Vec a n * Vec a m
splitAt Z xs = ([], xs)
splitAt (S n) (x :: xs) = let (front, back) = splitAt n xs in (x :: front, back)

-- | A vector backwards. No gate is added.
reverseVec : Vec a n -> Vec a n
reverseVec xs = onto [] xs
  where
    onto : Vec a i -> Vec a j -> Vec a (i + j)
    onto done [] = done
    onto done (y :: ys) = onto (y :: done) ys

-- | `fold f start xs` combines the elements from the left: `f (f start x1) x2` and so on.
fold : !(b -> a -> b) -> b -> Vec a n -> b
fold f total [] = total
fold f total (x :: xs) = fold f (f total x) xs

-- | Like `fold`, for a vector that each step makes longer by the same amount:
-- `foldGrowing (\qs b -> qs ++ [init b]) [] bits`.
foldGrowing : !(forall k -> Vec b (m + k) -> a -> Vec b (m + k + d)) -> Vec b m -> Vec a n -> Vec b (m + n * d)
foldGrowing f grown [] = grown
foldGrowing f grown (x :: xs) = foldGrowing f (f grown x) xs

-- | Whether every element passes a test. The test is run on each of them.
all : !(a -> Bool) -> Vec a n -> Bool
all test xs = fold (\soFar x -> soFar && test x) True xs

-- | Whether some element passes a test. The test is run on each of them.
any : !(a -> Bool) -> Vec a n -> Bool
any test xs = fold (\soFar x -> soFar || test x) False xs

-- | How many of the Bools are True.
countTrue : Vec Bool n -> Nat
countTrue [] = 0
countTrue (True :: bs) = 1 + countTrue bs
countTrue (False :: bs) = countTrue bs

-- | `keepWhere mask xs` gives the elements at which `mask` is True.
keepWhere : (Parameter a) => (mask : Vec Bool n) -> Vec a n -> Vec a (countTrue mask)
keepWhere [] [] = []
keepWhere (True :: mask) (x :: xs) = x :: keepWhere mask xs
keepWhere (False :: mask) (_ :: xs) = keepWhere mask xs

-- | The elements that pass a test. Their number is part of the type, and `toList` forgets it.
filter : (Parameter a) => (test : !(a -> Bool)) -> (xs : Vec a n) -> Vec a (countTrue (map test xs))
filter test xs = keepWhere (map test xs) xs

-- | Thread a value through a vector: `mapAccum CNOT c qs` controls a NOT on every qubit of `qs` by `c`.
mapAccum : !(s -> a -> s * b) -> s -> Vec a n -> s * Vec b n
mapAccum f s [] = (s, [])
mapAccum f s (x :: xs) =
  let (s, y) = f s x
      (s, ys) = mapAccum f s xs
  in (s, y :: ys)

-- | Like `map`, but the function is given each element's index too: `mapIndexed (\i -> Rz (toReal i)) qs`.
mapIndexed : !(Nat -> a -> b) -> Vec a n -> Vec b n
mapIndexed f xs = snd (mapAccum (\i x -> (i + 1, f i x)) 0 xs)

-- | `mapAt k f xs` applies `f` to the element at position `k`, counting from 0, if there is one.
mapAt : Nat -> !(a -> a) -> Vec a n -> Vec a n
mapAt k f [] = []
mapAt Z f (x :: xs) = f x :: xs
mapAt (S k) f (x :: xs) = x :: mapAt k f xs

-- | `replicate n e` runs `e` once for each of `n` elements.
replicate : (n : Nat) -> !a -> Vec a n
replicate Z make = []
replicate (S n) make = force make :: replicate n make

-- | `range n` is `[0, 1, …, n - 1]`.
range : (n : Nat) -> Vec Nat n
range n = from 0 n
  where
    from : Nat -> (k : Nat) -> Vec Nat k
    from start Z = []
    from start (S k) = start :: from (start + 1) k

-- | The length of a vector of parameters. For one of qubits, take `{n : Nat}` as an argument.
length : (Parameter a) => Vec a n -> Nat
length xs = fold (\count _ -> count + 1) 0 xs

-- | The sum of the elements.
sum : (Num a) => Vec a n -> a
sum xs = fold (+) 0 xs

-- | The product of the elements, from left to right.
product : (Num a) => Vec a n -> a
product xs = fold (*) 1 xs

-- | Forget the length of a vector.
toList : Vec a n -> List a
toList [] = Nil
toList (x :: xs) = Cons x (toList xs)

-- | A list as a vector, beside its length: `let (n, xs) = fromList list in sum xs`.
fromList : List a -> (n : Nat) * Vec a n
fromList Nil = (0, [])
fromList (Cons x rest) = let (n, xs) = fromList rest in (n + 1, x :: xs)

-- | `toBits n k` is the number `k` in `n` binary digits, the most significant first.
toBits : (n : Nat) -> Nat -> Vec Bool n
toBits Z k = []
toBits (S n) k = odd (div k (2 ^ n)) :: toBits n k

-- | The number that binary digits spell, the most significant first.
fromBits : Vec Bool n -> Nat
fromBits digits = fold (\k digit -> if digit then 2 * k + 1 else 2 * k) 0 digits

-- Indices

-- | A vector with gaps, where elements have been taken out. Only the next two primitives look inside one.
data Gapped a = Gapped a

-- | The elements at some indices, and the rest.
primitive takeOut : Vec Nat k -> Vec a n -> Vec a k * Gapped (Vec a n)

-- | Fill the gaps that `takeOut` left.
primitive putBack : Vec a k -> Gapped (Vec a n) -> Vec a n

-- | `at i xs` is the element at index `i`, counting from 0. For a qubit, which cannot be copied out, see `on1`.
primitive at : (Parameter a) => Nat -> Vec a n -> a

-- | `on1 i g qs` applies `g` to the element at index `i`, counting from 0: `on1 2 H qs`.
on1 : Nat -> (a -> a) -> Vec a n -> Vec a n
on1 i g qs = let ([x], others) = takeOut [i] qs in putBack [g x] others

-- | `on2 i j g qs` applies `g` to the elements at two different indices: `on2 0 3 CNOT qs`.
on2 : Nat -> Nat -> (a -> a -> a * a) -> Vec a n -> Vec a n
on2 i j g qs =
  let ([x, y], others) = takeOut [i, j] qs
      (x, y) = g x y
  in putBack [x, y] others

-- | `on3 i j k g qs` applies `g` to the elements at three different indices: `on3 0 1 2 CCX qs`.
on3 : Nat -> Nat -> Nat -> (a -> a -> a -> a * a * a) -> Vec a n -> Vec a n
on3 i j k g qs =
  let ([x, y, z], others) = takeOut [i, j, k] qs
      (x, y, z) = g x y z
  in putBack [x, y, z] others

-- | `onMany indices f qs` applies `f` to the vector of the elements at those indices: `onMany [4, 2, 0] qft qs`.
onMany : Vec Nat k -> (Vec a k -> Vec a k) -> Vec a n -> Vec a n
onMany indices f qs = let (chosen, others) = takeOut indices qs in putBack (f chosen) others

-- | `forEach xs f y` is a loop: it applies `f x` to `y` for each `x` in turn, as in `forEach [0, 2] (\i -> on1 i H) qs`.
forEach : Vec a n -> !(a -> b -> b) -> b -> b
forEach [] f y = y
forEach (x :: xs) f y = forEach xs f (f x y)

-- Qubits

-- | A new qubit: |0⟩ for False and |1⟩ for True.
init : Bool -> Qubit
init b = if b then Init1 () else Init0 ()

-- | A vector of `n` new qubits, all |0⟩.
zeros : (n : Nat) -> Vec Qubit n
zeros Z = []
zeros (S n) = Init0 () :: zeros n

-- | Measure a qubit, and lift the result so that the program can branch on it.
measure : Qubit -> Bool
measure q = dynlift (Meas q)

-- | Measure a qubit and keep it, collapsed to the result.
peek : Qubit -> Bool * Qubit
peek q =
  let (q, copy) = CNOT q (Init0 ())
  in (measure copy, q)

-- | Put a qubit back to |0⟩, whatever its state. This measures it, so it cannot be reversed or controlled.
reset : Qubit -> Qubit
reset q = let () = discard q in Init0 ()

-- | `conjugated c f x` runs `c`, then `f`, then `c` backwards. It is `withComputed` with nothing on the side.
conjugated : Circ(a, b) -> (b -> b) -> a -> a
conjugated c f x = fst (withComputed c (\(y, ()) -> (f y, ())) (x, ()))

-- Logic on bits

-- | A new bit wire that holds 0.
BInit0 : Unit -> Bit
BInit0 () = zeroBit ()

-- | A new bit wire that holds 1.
BInit1 : Unit -> Bit
BInit1 () = oneBit ()

-- | Negate a bit. Like all logic on bits, this is a gate of the circuit: nothing is lifted, so it can be boxed.
BNot : Bit -> Bit
BNot b = flipBit b

-- | The bit that is 1 where both are. It uses them up.
BAnd : Bit -> Bit -> Bit
BAnd a b =
  let (a, b, both) = andIntoBit a b (outputZero ())
      () = dropBit a
      () = dropBit b
  in both

-- | The bit that is 1 where either is. It uses them up.
BOr : Bit -> Bit -> Bit
BOr a b =
  let (a, b, some) = norIntoBit a b (outputOne ())
      () = dropBit a
      () = dropBit b
  in some

-- | The bit that is 1 where the two differ. It uses them up.
BXor : Bit -> Bit -> Bit
BXor a b =
  let (a, b) = xorIntoBit a b
      () = dropBit a
  in b

-- | Two wires with the value of one. A bit can be copied, though a qubit cannot.
BCopy : Bit -> Bit * Bit
BCopy b = copyIntoBit b (outputZero ())

-- Monads

-- | Types of computations that `do` can put in sequence. An instance defines `return`, and `bind` or `>>=`.
class Monad m where
  -- | The computation that just gives a value.
  return : a -> m a
  -- | Run a computation, and pass its result on.
  bind : m a -> (a -> m b) -> m b
  bind action next = action >>= next
  -- | `bind` as an operator.
  (>>=) : m a -> (a -> m b) -> m b
  action >>= next = bind action next

-- | One computation and then another.
(>>) : (Monad m) => m Unit -> m b -> m b
first >> second = bind first (\() -> second)

-- What the checker builds its coercions from, when a `!` is forgotten inside data.

mapPair : forall a b c d -> !(a -> b) -> !(c -> d) -> a * c -> b * d
mapPair f g (x, y) = (f x, g y)

mapEither : forall a b c d -> !(a -> b) -> !(c -> d) -> Either a c -> Either b d
mapEither f g (Left x) = Left (f x)
mapEither f g (Right y) = Right (g y)

mapMaybe : forall a b -> !(a -> b) -> Maybe a -> Maybe b
mapMaybe f Nothing = Nothing
mapMaybe f (Just x) = Just (f x)

mapList : forall a b -> !(a -> b) -> List a -> List b
mapList f Nil = Nil
mapList f (Cons x xs) = Cons (f x) (mapList f xs)

mapFunction : forall a b c d -> !(a -> b) -> !(c -> d) -> (b -> c) -> a -> d
mapFunction f g h x = g (h (f x))

mapBang : forall a b -> !(a -> b) -> !a -> !b
mapBang f x = lift (f (force x))

asReusable : forall a -> (Parameter a) => a -> !a
asReusable x = lift x

applyChan : QChan(a, b) * a -> b
applyChan (channel, wires) = channel wires
