"""A derivation as a LaTeX document, which needs only the packages that every installation has."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pq_kernel.render.judgments.inferences import Inference, InferenceFigure, InferenceMetrics, pieces
from pq_kernel.render.notation.documents import Document, Word, Words, laid_out, text_of
from pq_kernel.render.notation.terminal_text import to_ascii

_ROOM, _COLUMNS = 180, 130  # in characters
_PREAMBLE = r"""\documentclass{article}
\usepackage[landscape,margin=15mm]{geometry}
\usepackage{amsmath,amssymb,graphicx,color}
\definecolor{parameter}{rgb}{0,0.45,0.70}
\definecolor{linear}{rgb}{0,0.47,0.35}
\definecolor{fault}{rgb}{0.72,0.31,0}
% \infer{rule}{premises}{conclusion}
\newcommand{\stack}[1]{\begin{array}[b]{@{}c@{}}#1\end{array}}
\newcommand{\infer}[3]{\stack{#2\\\hline #3}\,\raisebox{1.7ex}{\scriptsize #1}}
% A piece of a derivation, made smaller if the page is too narrow or too short for it.
\newsavebox{\piecebox}
\newcommand{\piece}[1]{\sbox{\piecebox}{$#1$}%
  \ifdim\wd\piecebox>\linewidth\sbox{\piecebox}{\resizebox{\linewidth}{!}{\usebox{\piecebox}}}\fi
  \ifdim\ht\piecebox>.85\textheight\sbox{\piecebox}{\resizebox{!}{.85\textheight}{\usebox{\piecebox}}}\fi
  \begin{center}\usebox{\piecebox}\end{center}}
\renewcommand{\arraystretch}{1.15}
\setlength{\parindent}{0pt}
\pagestyle{empty}
\begin{document}
"""
_SIGNS = {
    "λ": r"\lambda",
    "⊢": r"\vdash",
    "⊸": r"\multimap",
    "⊗": r"\otimes",
    "→": r"\to",
    "⇒": r"\Rightarrow",
    "∀": r"\forall",
    "∅": r"\emptyset",
    "…": r"\dots",
    "⋮": r"\vdots",
    "✗": r"\times",
    "Φ": r"\Phi",
    "Γ": r"\Gamma",
    "α": r"\alpha",
    "β": r"\beta",
    "γ": r"\gamma",
    "δ": r"\delta",
    "θ": r"\theta",
    "π": r"\pi",
    "ρ": r"\rho",
    "φ": r"\varphi",
    "ψ": r"\psi",
    "ω": r"\omega",
    "ℓ": r"\ell",
    "⊤": r"\top",
    "⊕": r"\oplus",
    "\\": r"\backslash",
    "^": r"\text{\textasciicircum}",
    "~": r"\sim",
    "<": "<",
    ">": ">",
    "|": "|",
    "{": r"\{",
    "}": r"\}",
}
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def derivation_latex(root: Inference, definitions: Sequence[Document], title: str, notes: Sequence[str]) -> str:
    found = pieces(
        root, InferenceMetrics(_ROOM, _COLUMNS, 4, lambda line: len(text_of(line)), lambda label: 0.8 * len(label))
    )
    body = [rf"\texttt{{{_text(title)}}}", ""]
    for piece in found:
        name = rf"\mathcal{{D}}_{{{piece.number}}} = \quad" if piece.number else ""
        body += [rf"\piece{{{name}", _block(piece, "  "), "}", ""]
    body += [f"${_maths(line)}$\\par" for definition in definitions for line in laid_out(definition, _COLUMNS)]
    body += [r"\medskip", *[_prose(note) + r"\par" for note in notes]]
    return _PREAMBLE + "\n".join(body) + "\n\\end{document}\n"


def _block(block: InferenceFigure, indent: str) -> str:
    conclusion = r" \\ ".join([f"{{}}{_maths(line)}" for line in block.lines])
    if block.stands_for:
        return rf"{indent}\stack{{\mathcal{{D}}_{{{block.stands_for.number}}} \\ {conclusion}}}"
    inference, inner = block.inference, indent + "  "
    rows = [f"\n{inner}\\quad\n".join([_block(premise, inner) for premise in row]) for row in block.rows]
    premises = "\n" + f"\n{inner}\\\\[1.5ex]\n".join(rows) + f"\n{indent}" if rows else r"\vdots" * inference.is_folded
    label = _text(inference.label)
    label = rf"\color{{fault}}\bfseries {label}" if inference.is_faulty else label
    return rf"{indent}\infer{{{label}}}{{{premises}}}{{{conclusion}}}"


def _maths(words: Words) -> str:
    return "".join([_word(word) for word in words])


def _word(word: Word) -> str:
    text = word.text.translate(_DIGITS)
    if word.role in ("keyword", "constant"):
        return rf"\{'textbf' if word.role == 'keyword' else 'textsf'}{{{_text(text)}}}"
    if word.role in ("plain", "muted"):
        return "".join(
            [
                r"\;" if sign == " " else f"{{{_sign(sign)}}}" if not sign.isalnum() or not sign.isascii() else sign
                for sign in text
            ]
        )
    parts = re.fullmatch(r"(.*?)(\d*)('*)", text, re.DOTALL)
    assert parts is not None
    stem, number, primes = parts.groups()
    name = _sign(stem) if len(stem) == 1 else rf"\textit{{{_text(stem)}}}"
    name = f"{{{name}{f'_{{{number}}}' if number else ''}}}{primes}"
    if word.role == "fault":
        return rf"{{\color{{fault}}\boxed{{{name}}}}}"
    return rf"{{\color{{{word.role}}}{name}}}" if word.role in ("parameter", "linear") else name


def _sign(sign: str) -> str:
    return _SIGNS.get(sign) or (sign if sign.isascii() and sign not in "#$%&_" else rf"\text{{{_text(sign)}}}")


def _text(text: str) -> str:
    def one(sign: str) -> str:
        if sign in _SIGNS:
            return rf"\ensuremath{{{_SIGNS[sign]}}}"
        if not sign.isascii():
            return _text(to_ascii(sign))
        return f"\\{sign}" if sign in "#$%&_" else sign if sign.isprintable() else " "

    return "".join([one(sign) for sign in text])


def _prose(text: str) -> str:
    parts = text.split("`")
    return "".join([rf"\texttt{{{_text(part)}}}" if index % 2 else _text(part) for index, part in enumerate(parts)])
