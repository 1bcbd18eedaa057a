data Token = Mint Nat
old = Mint 1
-- next cell
data Token = Mint Bool
-- next cell
(old : Token)
