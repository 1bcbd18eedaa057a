"""Names that the library has gained since the first release, which must not change what an older program means.

That program may have used such a name as a type variable, or defined it: perhaps as an operator with no fixity, perhaps
above an import. So an *added* name gives way to each of these. The list below is closed: whatever the prelude or one of
these modules declares beyond it is added. A new module needs no such care, since no older program imports it.
"""

from __future__ import annotations

from collections.abc import Container, Mapping
from pathlib import PurePath

from pq_kernel.core import Global

FIRST_RELEASE = {
    "arithmetic": (
        "rippleAddCarry rippleAdd fourierAdd addConstant subtractConstant powerMod inverseMod addMod multiplyAddMod "
        "multiplyMod"
    ),
    "codes": (
        "measureParity measureSyndrome correctFlip encodeBitFlip correctBitFlip decodeBitFlip encodePhaseFlip "
        "correctPhaseFlip decodePhaseFlip encodeShor correctShor decodeShor hammingChecks steaneEncoder encodeSteane "
        "correctSteane decodeSteane"
    ),
    "estimation": ("power estimatePhase estimatePhaseIteratively"),
    "factoring": ("bitLength sampleOrderPhase convergent factorsFromOrder shor"),
    "fourier": ("phaseLadder qft inverseQft"),
    "garbage": (
        "dispose runGarbage boxGarbage withoutGarbage xorInto phaseOracle share qand qor qxor qall WithGarbage "
        "Disposable Littered"
    ),
    "grover": ("markNumber reflectAbout diffuse amplify groverRounds grover"),
    "prelude": (
        "dynlift box boxChan existsBox unbox unboxChan reverse control controlBit withComputed discard toReal div mod "
        "/ pi sqrt sin cos tan asin acos atan exp log floor negate natPow natEq natLess realAdd realSub realMul "
        "realPow realEq realLess lift force apply id absurd $ compose curry uncurry fst snd swap iterate not && || "
        "xor when == < + - * ^ fromNat /= > <= >= min max even odd gcd abs round map zipWith zip unzip ++ splitAt "
        "reverseVec fold mapAccum mapAt replicate range length sum toList toBits fromBits init zeros measure peek "
        "conjugated return bind >>= >> Void Either Maybe List Vec Eq Ord Num Monad Left Right Nothing Just Nil Cons "
        "VNil VCons"
    ),
    "registers": ("register uniform measureRegister termRegister mapWhere controlAll"),
}
_ORIGINAL = frozenset(" ".join(FIRST_RELEASE.values()).split())


def is_added(target: object) -> bool:
    if not isinstance(target, Global) or not target.library or target.span is None or target.name in _ORIGINAL:
        return False
    return PurePath(target.span.source.name).stem in FIRST_RELEASE


def fixity_key(operator: str, in_library: bool) -> str:
    """The fixity of an added operator is kept apart, since it is not that of a user's operator with the same sign."""
    return f"{operator} library" if in_library and operator not in _ORIGINAL else operator


def giving_way(
    imported: Mapping[str, Global], names: Mapping[str, Global], variables: Container[str]
) -> dict[str, Global]:
    """What an import brings in, without the added names that the user has already taken."""

    def is_taken(name: str) -> bool:
        return name in variables or (name in names and not names[name].library)

    return {name: target for name, target in imported.items() if not (is_taken(name) and is_added(target))}
