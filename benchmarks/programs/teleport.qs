operation Teleport(q : Qubit, a : Qubit, b : Qubit) : Unit {
    H(a);
    CNOT(a, b);
    CNOT(q, a);
    H(q);
    let z = MResetZ(q);
    let x = MResetZ(a);
    if x == One { X(b); }
    if z == One { Z(b); }
}

operation Relay(hops : Int, before : Double, after : Double) : Result {
    use a = Qubit();
    use ends = Qubit[2];
    Ry(before, ends[0]);
    for hop in 0..hops - 1 {
        Teleport(ends[hop % 2], a, ends[1 - hop % 2]);
    }
    Ry(after, ends[hops % 2]);
    MResetZ(ends[hops % 2])
}
