"""The LaTeX names of the symbols that programs may hold, which Tab turns into those symbols."""

from __future__ import annotations

import unicodedata

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa mu nu xi pi rho sigma tau upsilon phi chi psi omega "
    "Gamma Delta Theta Xi Pi Sigma Phi Psi Omega"
)
_SIGNS = {
    "λ": "lambda",
    "⊗": "otimes",
    "⊕": "oplus",
    "⊸": "multimap lolli",
    "⟨": "langle",
    "⟩": "rangle",
    "⊤": "top",
    "𝟙": "bbone",
    "→": "to rightarrow",
    "⟶": "longrightarrow",
    "←": "gets leftarrow",
    "⇒": "Rightarrow",
    "↦": "mapsto",
    "∀": "forall",
    "×": "times",
    "∗": "ast",
    "≤": "le leq",
    "≥": "ge geq",
    "≠": "ne neq",
    "∷": "Colon",
    "∘": "circ",
    "⋅": "cdot",
    "∧": "wedge land",
    "∨": "vee lor",
    "⊖": "ominus",
    "⊙": "odot",
    "≡": "equiv",
    "≈": "approx",
}

SYMBOL_NAMES = {name: sign for sign, names in _SIGNS.items() for name in names.split()} | {
    name: unicodedata.lookup(f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.upper()}")
    for name in _GREEK.split()
}
