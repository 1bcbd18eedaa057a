operation Retry() : Result {
    use q = Qubit();
    use coin = Qubit();
    repeat {
        H(coin);
    } until MResetZ(coin) == One
    fixup {
        X(q);
    }
    MResetZ(q)
}
