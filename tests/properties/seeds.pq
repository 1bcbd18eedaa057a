ghz : (n : Nat) -> Vec Qubit (n + 1)
ghz n = let (c, qs) = mapAccum CNOT (H (Init0 ())) (zeros n) in c :: qs

ghz n = let (c, qs) = mapAccum CNOT (H (Init0 ())) (zeros n) in c :: qs
ghz 2

lastQ : Vec a (n + 1) -> Vec a n * a
lastQ [x] = ([], x)
lastQ (x :: y :: r) = let (f, l) = lastQ (y :: r) in (x :: f, l)

hd (x :: xs) = (H x, xs)
hd (zeros 2)

halves : (n : Nat) -> Vec a (2 * n) -> Vec a n * Vec a n
halves n v = splitAt n v
halves 2 (zeros 4)

concat : Vec (Vec a m) n -> Vec a (n * m)
concat [] = []
concat (x :: xs) = x ++ concat xs

full : (n : Nat) -> Vec Qubit (2 ^ n)
full Z = [Init0 ()]
full (S n) = full n ++ full n

size : {n : Nat} -> Vec Qubit n -> Nat * Vec Qubit n
size v = (n, v)
t : {n : Nat} -> Vec Qubit n -> Nat * Vec Qubit n
t [] = (0, [])
t (q :: qs) = let (k, qs) = size qs in (k, q :: qs)
t (zeros 3)

f q r = let g x = H (X x) in (g q, g r)

deutsch oracle = let (a, b) = oracle (H (Init0 ()), H (Init1 ())) in let () = discard b in measure (H a)
deutsch (uncurry CNOT)

(>>>) f g x = g (f x)
h = H >>> X >>> H
box Qubit h

applyAll : List (!(Qubit -> Qubit)) -> Qubit -> Qubit
applyAll Nil q = q
applyAll (Cons g gs) q = applyAll gs (g q)
applyAll (Cons H (Cons X Nil)) (Init0 ())

fold (\q g -> g q) (Init0 ()) [H, X, Z]

rus : Unit -> Qubit
rus () = let (a, b) = CNOT (H (Init0 ())) (Init0 ()) in if measure a then b else let () = discard b in rus ()

f qs = fromBits (map measure (map H qs))
f (zeros 3)

f : Nat -> Qubit -> Qubit
f k = Rz (pi / 2 ^ k)
g k q = Rz (2 * pi / toReal (2 ^ k)) q
h k q = Rz (pi / k) q

keep : Vec Bool n -> (m : Nat) * Vec Qubit m
keep [] = (0, [])
keep (b :: bs) = let (m, qs) = keep bs in if b then (m + 1, Init0 () :: qs) else (m, qs)

f : (n : Nat) -> (m : Nat) -> Vec Qubit (n + m) -> Vec Qubit (n + m)
f n m v = case v of
  [] -> []
  q :: qs -> H q :: qs

f : Vec Qubit n -> Vec Qubit n -> Vec Qubit n * Vec Qubit n
f a b = unzip (zipWith CNOT a b)

f q = if measure (H (Init0 ())) then Left q else Right (Meas q)

data State s a = St (s -> a * s)
run (St f) = f
instance Monad (State s) where
  return x = St (\s -> (x, s))
  bind m f = St (\s -> let (a, s) = run m s in run (f a) s)
h : State Qubit Unit
h = St (\q -> ((), H q))
p = do { h; h; return 3 }
run p (Init0 ())

cn : {a : Type} -> (Simple a) => (n : Nat) -> Circ(a, a) -> Circ(Vec Qubit n * a, Vec Qubit n * a)
cn Z c = box _ (\(v, x) -> (v, c x))
cn (S n) c = box _ (\(q :: v, x) -> let (q, (v, x)) = control (cn n c) (q, (v, x)) in (q :: v, x))
cn 2 (box Qubit X)

pw : Nat -> Circ(Qubit, Qubit) -> Circ(Qubit, Qubit)
pw n c = box Qubit (iterate n c)
pw2 n c = box Qubit (iterate n (unbox c))

f n = map (Rz (pi / toReal n)) (zeros n)
g qs = map (when True X) qs

f : Vec Qubit 3 -> Vec Qubit 3
f v = let [a, b, c] = v in let (a, b) = CNOT a b in [a, b, c]
g [a, b] = let (a, b) = CNOT a b in [a, b]

f : (xs : Vec Bool n) -> Vec Qubit n
f xs = map init xs
g xs = zeros (length xs)
g [True]

f b = if b then zeros 1 else zeros 2

two = \f x -> f (f x)
plus m n f x = m f (n f x)
plus two two H (Init0 ())

(n, c) = existsBox Qubit (\n -> Vec Qubit n) (\q -> (2, [q, Init0 ()]))
c

f : (n : Nat) -> Vec Qubit (div (2 * n + 1) 2) -> Vec Qubit n
f n v = v

f : Maybe Qubit -> Qubit
f m = case m of
  Nothing -> Init0 ()
  Just q -> q
g (Left q) = Meas q
g (Right b) = b

f : Real -> Qubit * Qubit -> Qubit * Qubit
f t (a, b) = (r a, r b) where r = Rz t

f : Nat -> Qubit -> Qubit
f n q | n == 0 = q
      | even n = H q
      | otherwise = X q

take : (n : Nat) -> Vec Nat (n + m) -> Vec Nat n
take n v = fst (splitAt n v)
take 2 (range 5)

f : {n : Nat} -> Vec Qubit (2 * n) -> Vec Qubit n * Vec Qubit n
f v = splitAt n v
f (zeros 4)

size : {n : Nat} -> Vec Qubit n -> Nat * Vec Qubit n
size v = (n, v)
f : (n : Nat) -> (m : Nat) -> Vec Qubit (n + m) -> Nat * Vec Qubit (n + m)
f n m [] = (0, [])
f n m (q :: qs) = let (k, qs) = size qs in (k, q :: qs)
f 1 2 (zeros 3)

c = box Unit (\() -> let u = measure (H (Init0 ())) in init u)
f : Qubit -> Unit
f q = let k = boxChan Unit (\() -> measure (H (Init0 ())))
          u = k ()
          v = k ()
          x : u {Qubit} {Unit}
          x = if u then discard q else q
          y : v {Qubit} {Unit}
          y = x
      in if v then y else discard y

data A = MkA B | NoA
data B = MkB A Qubit
dup : A -> A * A
dup x = (x, x)

f : Qubit -> (n : Nat) * Vec Qubit n
f q = if measure q then (1, zeros 1) else (2, zeros 2)
existsBox Qubit (\n -> Vec Qubit n) f

t : Bool -> Type
t b = b {Qubit} {Unit}
mk : (b : Bool) -> Qubit -> t b
mk b q = if b then discard q else q
use : (b : Bool) -> t b -> Unit
use b x = if b then x else discard x
f : !Bool -> Qubit -> Unit
f c q = use c (mk c q)
f (measure (H (Init0 ()))) (Init0 ())

class Sz a where
  sz : Maybe a -> Nat
instance Sz Unit where
  sz _ = 1
v : Vec Qubit (sz (Nothing : Maybe Unit))
v = zeros 1
instance Sz Unit where
  sz _ = 2
w : Vec Qubit (sz (Nothing : Maybe Unit))
w = v

f : Qubit -> Bool -> Unit
f q b = if b then discard q else ()
g : (Qubit -> Qubit) -> a -> Unit
g h x = ()
box Qubit (\q -> g (\r -> fst (CNOT q r)) 3)

f k = let rec g n = if n == 0 then 0 else g (n - 1) in zeros (g k)
f 2

f : (b : Bool) -> Circ(b {Qubit} {Bit}, b {Qubit} {Bit})
f b = box (b {Qubit} {Bit}) (\x -> x)
f True

class C a where
  m : Qubit
instance C Unit where
  m = Init0 ()

size : Qubit -> Nat
size q = let () = discard q in 1
f : (q : Qubit) -> Vec Qubit (size q)
f q = [q]
box Qubit (\q -> (f q : Vec Qubit 1))

f : (n : Nat) -> Vec Qubit n
f n | n == 0 = []
    | otherwise = Init0 () :: f (n - 1)
f 3

f q v = let rec go xs = case xs of { [] -> []; x :: r -> H x :: go r } in (q, go v)
f (Init0 ()) (zeros 2)

data P (x : Nat * Unit) = P
get : {x : Nat * Unit} -> P x -> Nat
get (n, _) P = n
f : Qubit -> Nat * Qubit
f q = (get (P : P (3, q)), q)

data P (b : Nat) = P
get : {b : Nat} -> P b -> Nat
get b P = b
size : Qubit -> Nat
size q = let () = discard (H q) in 1
box Qubit (\q -> (iterate (get (P : P (size q))) H q))

data P (b : Nat) = P
get : {b : Nat} -> P b -> Nat
get b P = b
f : (Unit -> Nat) -> Nat
f g = get (P : P (g ())) + g ()
box Qubit (\q -> iterate (f (\() -> let () = discard q in 1)) H (Init0 ()))

simple G a : Nat -> Nat -> Type where
  G a Z m = GN
  G a (S n) m = GC (Vec a m) (G a n m)
box (G Qubit 2 2) (\x -> x)

simple O : Bool -> Type where
  O True = Yes Qubit
  O False = No
w : {b : Bool} -> O b -> Bool * O b
w x = (b, x)
f : O b -> Bool * O b
f (Yes q) = w (Yes q)
f No = w No
f No

len : List Unit -> Nat
len Nil = 0
len (Cons _ r) = S (len r)
data P (xs : List Unit) = P
get : {xs : List Unit} -> P xs -> List Unit
get xs P = xs
f : List Qubit -> List Unit * List Qubit
f qs = (get (P : P qs), qs)
f (Cons (Init0 ()) Nil)

simple W : List Unit -> Type where
  W Nil = WN
  W (Cons u r) = WC Qubit (W r)
f : (xs : List Qubit) -> List Qubit * Circ(W xs, W xs)
f xs = (xs, box (W xs) (\x -> x))
f (Cons (Init0 ()) Nil)

f : Qubit -> Unit
f q = let rec c () = measure (H (Init0 ())) in
      let u = c ()
          v = c ()
          x : u {Qubit} {Unit}
          x = if u then discard q else q
          y : v {Qubit} {Unit}
          y = x
      in if v then y else discard y

data E = E (a : Type) !a !(a -> Bool)
run (E t x f) = f x
g : E -> Qubit -> Unit
g e q = let u = run e
            v = run e
            x : u {Qubit} {Unit}
            x = if u then discard q else q
            y : v {Qubit} {Unit}
            y = x
        in if v then y else discard y

f v = case v of { [] -> 0; x :: xs -> let () = discard x in f xs }
:type f

f : Qubit -> forall (a : Type) -> Maybe a -> Qubit
f q m = case m of { Nothing -> q; Just x -> f q (Just x) }
