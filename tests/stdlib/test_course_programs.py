"""Programs that a course sets, as a student would write them, against their known probabilities."""

import math

import numpy as np

SIMON = """
    import "oracles"
    import "equations"
    import "registers"

    twoToOne : Vec Bool n -> Vec Bool n -> Vec Bool n
    twoToOne secret x = if fromBits x < fromBits (xorBits x secret) then x else xorBits x secret

    sample : (n : Nat) -> Circ(Vec Qubit n * Vec Qubit n, Vec Qubit n * Vec Qubit n) -> Vec Bool n
    sample n oracle =
      let (xs, ys) = oracle (uniform n, zeros n)
          () = discard ys
      in xs |> map H |> map measure

    simon : {n : Nat} -> Nat -> Vec Bool n -> Maybe Nat
    simon samples secret =
      let oracle = vectorOracleOf n n (twoToOne secret)
      in case nonzeroSolution (replicate samples (sample n oracle)) of
           Just found -> Just (fromBits found)
           Nothing -> Nothing
"""


def test_simon(pq):
    pq(SIMON)
    spans = (1 - 2**-4) * (1 - 2**-3)  # that four random vectors span a plane
    pq.gives("simon 4 (toBits 3 6)", {"Just 6": spans, "Nothing": 1 - spans})
    assert pq.run("simon 16 (toBits 5 21)", shots=2, seed=1).counts == {"Just 21": 2}


BB84 = """
    coin () = measure (H (Init0 ()))

    encode basis bit = when basis H (init bit)
    decode basis q = measure (when basis H q)

    eavesdrop q = let basis = coin () in encode basis (decode basis q)

    -- How many bits of the sifted key differ.
    bb84 : (n : Nat) -> !(Qubit -> Qubit) -> Nat
    bb84 n channel =
      let (bits, hers, his) = (replicate n (coin ()), replicate n (coin ()), replicate n (coin ()))
          received = zipWith encode hers bits |> map channel |> zipWith decode his
          kept = zipWith (==) hers his
      in countTrue (zipWith xor (keepWhere kept bits) (keepWhere kept received))
"""


def test_bb84(pq):
    pq(BB84)
    assert pq.run("bb84 32 id", shots=1).counts == {"0": 1}
    pq.gives("bb84 2 eavesdrop", {"0": 49 / 64, "1": 14 / 64, "2": 1 / 64})


def test_swap_test(pq):
    pq("""
        import "states"

        swapTest : Vec Qubit n -> Vec Qubit n -> Bool
        swapTest xs ys =
          let exchange c (x, y) = let (c, x, y) = CSWAP c x y in (c, (x, y))
              (c, pairs) = mapAccum exchange (H (Init0 ())) (zip xs ys)
              () = discard pairs
          in measure (H c)
    """)
    overlap = (1 + 4) ** 2 / (2 * 30)
    pq.gives("swapTest (ghz 2) (prepare 2 [1, 2, 3, 4])", {"False": (1 + overlap) / 2, "True": (1 - overlap) / 2})


def test_deutsch_jozsa(pq):
    pq("""
        import "oracles"
        import "registers"

        isConstant : (n : Nat) -> !(Vec Bool n -> Bool) -> Bool
        isConstant n f = uniform n |> phaseOracleOf n f |> map H |> any measure |> not
    """)
    pq.gives("[isConstant 5 (\\_ -> True), isConstant 5 (\\xs -> countTrue xs > 2)]", {"[True, False]": 1})


def test_quantum_walk(pq):
    pq("""
        import "arithmetic"

        step : {n : Nat} -> Qubit * Vec Qubit n -> Qubit * Vec Qubit n
        step (coin, place) = control (box (Vec Qubit n) (addConstant 2)) (H coin, subtractConstant 1 place)

        walk steps =
          let (coin, place) = iterate steps step (Init0 (), register 4 8)
              () = discard coin
          in measureRegister place
    """)
    amplitudes = np.zeros((2, 16))
    amplitudes[0, 8] = 1
    for _ in range(5):
        left, right = np.array([[1, 1], [1, -1]]) / math.sqrt(2) @ amplitudes
        amplitudes = np.array([np.roll(left, -1), np.roll(right, 1)])
    pq.gives(
        "walk 5", {str(place): chance for place, chance in enumerate((amplitudes**2).sum(axis=0)) if chance > 1e-9}
    )
