-- Error-correcting codes. Each has three functions: `encode…` spreads a qubit over a block, `correct…` measures the
-- block's parities and repairs it, and `decode…` undoes the encoding and discards the spare qubits. Correct a block
-- before decoding it. The circuits are not fault tolerant: an error in the middle of one may spread.

import "registers"

-- | `measureParity mask qs` measures whether an odd number of the qubits chosen by `mask` are |1⟩, and nothing else
-- about them. It is the measurement of a product of Z operators.
measureParity : Vec Bool n -> Vec Qubit n -> Bool * Vec Qubit n
measureParity mask qs =
  let collect parity (chosen, q) = if chosen then swap (CNOT q parity) else (parity, q)
      (parity, qs) = mapAccum collect (Init0 ()) (zip mask qs)
  in (measure parity, qs)

-- | `measureSyndrome checks qs` is `measureParity` for each row of a parity-check matrix.
measureSyndrome : Vec (Vec Bool n) m -> Vec Qubit n -> Vec Bool m * Vec Qubit n
measureSyndrome checks qs = swap (mapAccum (\block mask -> swap (measureParity mask block)) qs checks)

-- | `correctFlip checks qs` measures the syndrome, and applies X to each qubit whose column of `checks` equals it. That
-- repairs one X error, if the columns differ from one another and none is all False.
correctFlip : {n : Nat} -> Vec (Vec Bool n) m -> Vec Qubit n -> Vec Qubit n
correctFlip checks qs =
  let (syndrome, qs) = measureSyndrome checks qs
      narrow suspects (mask, seen) = zipWith (\suspect chosen -> suspect && chosen == seen) suspects mask
  in mapWhere (fold narrow (replicate n True) (zip checks syndrome)) X qs

-- The bit-flip code

-- | The bit-flip code: a|0⟩ + b|1⟩ becomes a|000⟩ + b|111⟩.
encodeBitFlip : Qubit -> Vec Qubit 3
encodeBitFlip q = let (q, copies) = mapAccum CNOT q (zeros 2) in q :: copies

-- | Repair an X error on any one qubit of the bit-flip code.
correctBitFlip : Vec Qubit 3 -> Vec Qubit 3
correctBitFlip qs = correctFlip [toBits 3 0b110, toBits 3 0b011] qs

-- | The qubit that a block of the bit-flip code holds.
decodeBitFlip : Vec Qubit 3 -> Qubit
decodeBitFlip (q :: copies) =
  let (q, copies) = mapAccum CNOT q copies
      () = discard copies
  in q

-- The phase-flip code

-- | The phase-flip code: a|0⟩ + b|1⟩ becomes a|+++⟩ + b|---⟩.
encodePhaseFlip : Qubit -> Vec Qubit 3
encodePhaseFlip q = map H (encodeBitFlip q)

-- | Repair a Z error on any one qubit of the phase-flip code.
correctPhaseFlip : Vec Qubit 3 -> Vec Qubit 3
correctPhaseFlip qs = map H (correctBitFlip (map H qs))

-- | The qubit that a block of the phase-flip code holds.
decodePhaseFlip : Vec Qubit 3 -> Qubit
decodePhaseFlip qs = decodeBitFlip (map H qs)

-- Shor's code

-- | Shor's nine-qubit code: the phase-flip code, with each of its qubits in the bit-flip code.
encodeShor : Qubit -> Vec Qubit 9
encodeShor q = let [a, b, c] = map encodeBitFlip (encodePhaseFlip q) in a ++ b ++ c

-- | Repair any error on any one qubit of Shor's code.
correctShor : Vec Qubit 9 -> Vec Qubit 9
correctShor [a, b, c, d, e, f, g, h, i] =
  let qs = correctBitFlip [a, b, c] ++ correctBitFlip [d, e, f] ++ correctBitFlip [g, h, i]
  -- A Z error has the same effect anywhere in a block of three, and so has a Z on all three.
  in map H (correctFlip [toBits 9 0b111_111_000, toBits 9 0b000_111_111] (map H qs))

-- | The qubit that a block of Shor's code holds.
decodeShor : Vec Qubit 9 -> Qubit
decodeShor [a, b, c, d, e, f, g, h, i] = decodePhaseFlip (map decodeBitFlip [[a, b, c], [d, e, f], [g, h, i]])

-- Steane's code

-- | The parity checks of the Hamming code. Column k, counting from 1, spells k in binary.
hammingChecks : Vec (Vec Bool 7) 3
hammingChecks = map (toBits 7) [0b0001111, 0b0110011, 0b1010101]

-- | The unitary circuit behind `encodeSteane`. It takes the qubit to encode and six more in the state |0⟩.
steaneEncoder : Circ(Qubit * Vec Qubit 6, Vec Qubit 7)
steaneEncoder = box (Qubit * Vec Qubit 6) $ \(q3, [q1, q2, q4, q5, q6, q7]) ->
  let (q3, [q5, q6]) = mapAccum CNOT q3 [q5, q6]
      (q4, [q5, q6, q7]) = mapAccum CNOT (H q4) [q5, q6, q7]
      (q2, [q3, q6, q7]) = mapAccum CNOT (H q2) [q3, q6, q7]
      (q1, [q3, q5, q7]) = mapAccum CNOT (H q1) [q3, q5, q7]
  in [q1, q2, q3, q4, q5, q6, q7]

-- | Steane's seven-qubit code: |0⟩ becomes the equal sum of the Hamming code's words of even weight, and |1⟩ that of
-- the words of odd weight.
encodeSteane : Qubit -> Vec Qubit 7
encodeSteane q = steaneEncoder (q, zeros 6)

-- | Repair any error on any one qubit of Steane's code.
correctSteane : Vec Qubit 7 -> Vec Qubit 7
correctSteane qs = iterate 2 (\block -> map H (correctFlip hammingChecks block)) qs

-- | The qubit that a block of Steane's code holds.
decodeSteane : Vec Qubit 7 -> Qubit
decodeSteane qs =
  let (q, spare) = reverse steaneEncoder qs
      () = discard spare
  in q
