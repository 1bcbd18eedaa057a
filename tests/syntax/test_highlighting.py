import pytest
from pygments.token import Comment, Keyword, Name, Number, Operator, String

from pq_kernel.syntax import vocabulary
from pq_kernel.syntax.highlighting import ProtoQuipperLexer
from pq_kernel.typecheck import prelude

PROGRAM = """\
-- | Doc.
gate G : Qubit -> Qubit {- a {- nested -} comment -}
turn : Real ⊸ Qubit
turn in' = let object = 1.5e-3 `div` 0x1e in λq → H ?goal -- note
  :load my file.pq -- why
:run shots=10 turn
box boxed Just
"""


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("-- | Doc.", Comment.Special),
        ("gate", Keyword),
        ("object", Name),
        ("in'", Name),
        ("in", Keyword),
        ("Qubit", Keyword.Type),
        (" comment ", Comment.Multiline),
        ("turn", Name.Function),
        ("H", Name.Class),
        ("1.5e-3", Number.Float),
        ("0x1e", Number.Integer),
        ("`div`", Operator.Word),
        ("λ", Operator),
        ("?goal", Name.Decorator),
        (" my file.pq", String),
        ("-- why", Comment.Single),
        (":run", Keyword.Pseudo),
        ("box", Name.Builtin),
        ("boxed", Name),
        ("Just", Name.Constant),
    ],
)
def test_token(text, kind):
    assert next(found for found, word in ProtoQuipperLexer().get_tokens(PROGRAM) if word == text) is kind


def test_the_listed_words_are_in_the_prelude():
    listed = vocabulary.GATES | vocabulary.TYPES | vocabulary.CIRCUIT_PRIMITIVES
    assert listed - {*prelude.public().names, *prelude.for_dpq().names} == set()
