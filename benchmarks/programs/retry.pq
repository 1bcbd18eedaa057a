-- Each failure flips the qubit, so from |0⟩ it ends as |1⟩ one time in three.
retry : Qubit -> Qubit
retry q = if measure (H (Init0 ())) then q else retry (X q)
