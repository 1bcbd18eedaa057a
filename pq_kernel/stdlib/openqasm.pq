-- What programs translated from OpenQASM need and the prelude lacks. That is signed whole numbers of a fixed width,
-- angles that wrap round, and a few gates.

-- Gates

-- | `globalPhase t q` multiplies the state by exp(i t), which shows only under a control.
globalPhase : Real -> Qubit -> Qubit
globalPhase t q = Rz (-2 * t) (Phase (2 * t) q)

-- | `turnAbout tilt bearing t` turns a qubit by `t` about the axis that has those spherical angles.
turnAbout : Real -> Real -> Real -> Qubit -> Qubit
turnAbout tilt bearing t q = Rz bearing (Ry tilt (Rz t (Ry (-tilt) (Rz (-bearing) q))))

-- | `swapPower k` is SWAP to the power `k`, times exp(-i k π / 4).
swapPower : Real -> Qubit -> Qubit -> Qubit * Qubit
swapPower k a b = let t = k * pi / 2 in uncurry (Rzz t) (uncurry (Ryy t) (Rxx t a b))

-- | Qiskit's `rccx`: the Toffoli gate, up to phases.
relativeCCX : Qubit -> Qubit -> Qubit -> Qubit * Qubit * Qubit
relativeCCX a b t =
  let (a, t) = CZ a t
      (a, b) = CPhase (pi / 2) a b
  in CCX a b t

-- | Qiskit's `rc3x`: a NOT with three controls, up to phases.
relativeC3X : Qubit -> Qubit -> Qubit -> Qubit -> Qubit * Qubit * Qubit * Qubit
relativeC3X a b c t =
  let (a, b, t) = CCZ a b t
      (a, b) = CPhase (pi / 2) a b
      (a, (b, (c, t))) = control (control (box (Qubit * Qubit) (\(c, t) -> CNOT (S c) t))) (a, (b, (c, t)))
  in (a, b, c, t)

-- Whole numbers

-- | A whole number with a sign. Zero is `Plus 0`.
data Integer = Plus Nat | Minus Nat

-- | `natDifference a b` is `a - b`, which may be negative.
natDifference : Nat -> Nat -> Integer
natDifference a b = if a < b then Minus (b - a) else Plus (a - b)

-- | A whole number without its sign.
integerSize : Integer -> Nat
integerSize (Plus n) = n
integerSize (Minus n) = n

-- | Whether a whole number is below zero.
isMinus : Integer -> Bool
isMinus (Plus _) = False
isMinus (Minus _) = True

-- | `minusIf b n` is `-n` if `b` holds, and `n` otherwise.
minusIf : Bool -> Nat -> Integer
minusIf b n = if b then natDifference 0 n else Plus n

instance Num Integer where
  Plus a + Plus b = Plus (a + b)
  Plus a + Minus b = natDifference a b
  Minus a + Plus b = natDifference b a
  Minus a + Minus b = Minus (a + b)
  a - b = a + minusIf (not (isMinus b)) (integerSize b)
  a * b = minusIf (xor (isMinus a) (isMinus b)) (integerSize a * integerSize b)
  a ^ n = minusIf (isMinus a && odd n) (integerSize a ^ n)
  fromNat n = Plus n

instance Eq Integer where
  a == b = integerSize (a - b) == 0

instance Ord Integer where
  a < b = isMinus (a - b)

-- | Division that rounds towards zero.
integerDiv : Integer -> Integer -> Integer
integerDiv a b = minusIf (xor (isMinus a) (isMinus b)) (div (integerSize a) (integerSize b))

-- | The remainder after `integerDiv`.
integerMod : Integer -> Integer -> Integer
integerMod a b = a - b * integerDiv a b

-- | A whole power, rounded towards zero.
integerPower : Integer -> Integer -> Integer
integerPower a (Plus n) = a ^ n
integerPower a (Minus n) = integerDiv 1 (a ^ n)

-- | `wrapUnsigned n a` is the number from 0 up that has the lowest `n` binary digits of `a`.
wrapUnsigned : Nat -> Integer -> Integer
wrapUnsigned n (Plus a) = Plus (mod a (2 ^ n))
wrapUnsigned n (Minus a) = Plus (mod (2 ^ n - mod a (2 ^ n)) (2 ^ n))

-- | `wrapSigned n a` reads the lowest `n` binary digits of `a` in two's complement.
wrapSigned : Nat -> Integer -> Integer
wrapSigned n a = let half = Plus (2 ^ (n - 1)) in wrapUnsigned n (a + half) - half

-- | `shiftedLeft a k` is `a` times 2 to the `k`.
shiftedLeft : Integer -> Integer -> Integer
shiftedLeft a k = a * integerPower 2 k

-- | `shiftedRight a k` is `a` over 2 to the `k`, rounded down.
shiftedRight : Integer -> Integer -> Integer
shiftedRight a k = integerDiv (a - wrapUnsigned (integerSize k) a) (integerPower 2 k)

-- | `digitAt k a` is the binary digit of `a` that is worth 2 to the `k`.
digitAt : Nat -> Integer -> Bool
digitAt k a = 2 ^ k <= integerSize (wrapUnsigned (k + 1) a)

-- | The number that binary digits spell, the least significant first.
fromDigits : Vec Bool n -> Integer
fromDigits bits = Plus (fromBits (reverseVec bits))

-- | `digitwise n f a b` combines the lowest `n` binary digits of two numbers by `f`.
digitwise : Nat -> !(Bool -> Bool -> Bool) -> Integer -> Integer -> Integer
digitwise n f a b = fromDigits (map (\k -> f (digitAt k a) (digitAt k b)) (range n))

-- | `countOfOnes n bits` counts those that are `True`, in `n` binary digits, the least significant first.
countOfOnes : (n : Nat) -> Vec Bool m -> Vec Bool n
countOfOnes n bits = fold (\count bit -> snd (mapAccum (\carry d -> (carry && d, xor carry d)) bit count)) none bits
  where none = replicate n False

-- | `placeAmong n i` is the index `i` counted from the start of `n` elements. A negative one counts from their end.
placeAmong : Nat -> Integer -> Nat
placeAmong n (Plus i) = at i (range n)
placeAmong n (Minus i) = at (i - 1) (reverseVec (range n))

-- | `wholePower k c` runs a circuit `k` times, backwards if `k` is negative.
wholePower : Integer -> Circ(a, a) -> a -> a
wholePower (Plus k) c x = iterate k (unbox c) x
wholePower (Minus k) c x = iterate k (unbox (reverse c)) x

-- Reals and angles

-- | A whole number as a real.
integerToReal : Integer -> Real
integerToReal (Plus n) = toReal n
integerToReal (Minus n) = -(toReal n)

-- | A real without its fraction.
truncated : Real -> Integer
truncated x = minusIf (x < 0) (floor (abs x))

-- | The greatest whole number that is not above a real.
realFloor : Real -> Real
realFloor x = let whole = integerToReal (truncated x) in if x < whole then whole - 1 else whole

-- | The least whole number that is not below a real.
realCeiling : Real -> Real
realCeiling x = -(realFloor (-x))

-- | The remainder of a division that rounds towards zero.
realMod : Real -> Real -> Real
realMod x y = x - y * integerToReal (truncated (x / y))

-- | A real to a real power.
realPower : Real -> Real -> Real
realPower x y
  | y < 0 = 1 / realPower x (-y)
  | y == realFloor y = x ^ floor y
  | x == 0 = 0
  | otherwise = exp (y * log x)

-- | The same angle, from 0 up to 2π.
wrapAngle : Real -> Real
wrapAngle x = x - 2 * pi * realFloor (x / (2 * pi))

-- | `angleSteps n x` is the nearest angle to `x` that `n` bits can hold, in steps of 2π / 2^n.
angleSteps : Nat -> Real -> Integer
angleSteps n x =
  let steps = wrapAngle x / (2 * pi) * 2 ^ n
      below = floor steps
      rest = steps - toReal below
  in wrapUnsigned n (Plus (if 0.5 < rest || (rest == 0.5 && odd below) then below + 1 else below))
