-- Reversible arithmetic on registers. Every scratch qubit is returned to |0⟩ and ended, so all of it can be boxed,
-- reversed and controlled.

import "registers"
import "fourier"

-- | `rippleAddCarry xs ys z` adds `xs` to `ys` modulo 2ⁿ, and flips `z` if the sum overflows. The carry ripples up
-- through `xs` and back down, which takes 2n Toffoli gates and one scratch qubit.
rippleAddCarry : Vec Qubit n -> Vec Qubit n -> Qubit -> Vec Qubit n * Vec Qubit n * Qubit
rippleAddCarry xs ys z =
  let (carry, xs, ys, z) = ripple (Init0 ()) (reverseVec xs) (reverseVec ys) z
      () = Term0 carry
  in (reverseVec xs, reverseVec ys, z)
  where
    -- Leaves the next carry, which is the majority of the three, in x.
    carryUp : Qubit -> Qubit -> Qubit -> Qubit * Qubit * Qubit
    carryUp c y x =
      let (x, y) = CNOT x y
          (x, c) = CNOT x c
      in CCX c y x

    -- Restores c and x, and leaves the digit of the sum in y.
    sumDown : Qubit -> Qubit -> Qubit -> Qubit * Qubit * Qubit
    sumDown c y x =
      let (c, y, x) = CCX c y x
          (x, c) = CNOT x c
          (c, y) = CNOT c y
      in (c, y, x)

    ripple : Qubit -> Vec Qubit m -> Vec Qubit m -> Qubit -> Qubit * Vec Qubit m * Vec Qubit m * Qubit
    ripple c [] [] top = let (c, top) = CNOT c top in (c, [], [], top)
    ripple c (x :: higherXs) (y :: higherYs) top =
      let (c, y, x) = carryUp c y x
          (x, higherXs, higherYs, top) = ripple x higherXs higherYs top
          (c, y, x) = sumDown c y x
      in (c, x :: higherXs, y :: higherYs, top)

-- | `rippleAdd xs ys` takes |x⟩|y⟩ to |x⟩|x + y⟩, modulo 2ⁿ. It uses only CNOT and Toffoli gates, so it can be run on
-- numbers of any size.
rippleAdd : Vec Qubit n -> Vec Qubit n -> Vec Qubit n * Vec Qubit n
rippleAdd [] [] = ([], [])
rippleAdd (x :: xs) (y :: ys) =
  let (xs, ys, y) = rippleAddCarry xs ys y
      (x, y) = CNOT x y
  in (x :: xs, y :: ys)

-- | The same sum as `rippleAdd`, with no carries and no scratch qubit: `xs` turns the phases of the Fourier transform
-- of `ys`.
fourierAdd : {n : Nat} -> Vec Qubit n -> Vec Qubit n -> Vec Qubit n * Vec Qubit n
fourierAdd xs ys = swap (withComputed (box (Vec Qubit n) (\qs -> reverseVec (qft qs))) (uncurry turnAll) (ys, xs))
  where
    turnAll : Vec Qubit m -> Vec Qubit m -> Vec Qubit m * Vec Qubit m
    turnAll [] [] = ([], [])
    turnAll (target :: targets) controls =
      let (target, c :: cs) = phaseLadder 1 target controls
          (targets, cs) = turnAll targets cs
      in (target :: targets, c :: cs)

-- | `addConstant k qs` takes |x⟩ to |x + k⟩, modulo 2ⁿ.
addConstant : {n : Nat} -> Nat -> Vec Qubit n -> Vec Qubit n
addConstant k qs = conjugated (box (Vec Qubit n) qft) (zipWith turn (range n)) qs
  where
    turn : Nat -> Qubit -> Qubit
    turn place q = let period = 2 ^ (place + 1) in Phase (2 * pi * toReal (mod k period) / toReal period) q

-- | `subtractConstant k qs` takes |x⟩ to |x - k⟩, modulo 2ⁿ.
subtractConstant : {n : Nat} -> Nat -> Vec Qubit n -> Vec Qubit n
subtractConstant k qs = addConstant (2 ^ n - mod k (2 ^ n)) qs

-- | `powerMod m k e` is `k` to the power `e`, modulo `m`, by repeated squaring.
powerMod : Nat -> Nat -> Nat -> Nat
powerMod m k Z = mod 1 m
powerMod m k e = mod (powerMod m (mod (k * k) m) (div e 2) * (if odd e then k else 1)) m

-- | `inverseMod m k` is the number that gives 1 when multiplied by `k` modulo `m`. There is one when `gcd m k` is 1.
inverseMod : Nat -> Nat -> Nat
inverseMod m k = euclid m 0 (mod k m) 1
  where
    -- Modulo m, a is s * k and b is t * k.
    euclid : Nat -> Nat -> Nat -> Nat -> Nat
    euclid a s Z t = s
    euclid a s b t = euclid b t (mod a b) (mod (s + m - mod (div a b * t) m) m)

-- | `addMod m k qs` takes |x⟩ to |x + k mod m⟩. It needs x < m ≤ 2ⁿ, and uses two scratch qubits.
addMod : {n : Nat} -> Nat -> Nat -> Vec Qubit n -> Vec Qubit n
addMod m k qs =
  let k = mod k m
      -- With a sign in front, x + k - m is negative exactly when m has to be put back.
      sign :: qs = subtractConstant (m - k) (Init0 () :: qs)
      (sign, negative) = CNOT sign (Init0 ())
      (negative, signed) = control (box (Vec Qubit (S n)) (addConstant m)) (negative, sign :: qs)
      -- It was put back exactly when the sum is at least k, and that clears the flag.
      sign :: qs = subtractConstant k signed
      (sign, negative) = CNOT sign (X negative)
      () = Term0 negative
      sign :: qs = addConstant k (sign :: qs)
      () = Term0 sign
  in qs

-- | `multiplyAddMod m k xs ys` takes |x⟩|y⟩ to |x⟩|y + kx mod m⟩. It needs y < m ≤ 2ⁿ.
multiplyAddMod : {j n : Nat} -> Nat -> Nat -> Vec Qubit j -> Vec Qubit n -> Vec Qubit j * Vec Qubit n
multiplyAddMod m k xs ys = swap (mapAccum addDigit ys (zip (reverseVec (range j)) xs))
  where
    addDigit : Vec Qubit n -> Nat * Qubit -> Vec Qubit n * Qubit
    addDigit total (place, x) = swap (control (box (Vec Qubit n) (addMod m (k * 2 ^ place))) (x, total))

-- | `multiplyMod m k qs` takes |x⟩ to |kx mod m⟩. It needs x < m ≤ 2ⁿ and `gcd m k == 1`, and uses n + 2 scratch
-- qubits. The product is made in a second register, and then x is cleared by subtracting the product over `k`.
multiplyMod : {n : Nat} -> Nat -> Nat -> Vec Qubit n -> Vec Qubit n
multiplyMod m k xs =
  let (xs, product) = multiplyAddMod m k xs (zeros n)
      (product, xs) = unzip (zipWith SWAP xs product)
      (product, xs) = multiplyAddMod m (m - inverseMod m k) product xs
      () = termRegister xs
  in product
