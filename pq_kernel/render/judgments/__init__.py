"""Derivations, reductions and circuits in the papers' notations. They arrive as words, so no language is known here."""
