"""What `:core`, `:shape`, `:kind` and `:type view=tree` say."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pq_kernel import core
from pq_kernel.calculus.lifting_trees import LiftingTree, decorated
from pq_kernel.calculus.term_printer import EXPLICIT, PAPERS, TYPES, TermPrinter
from pq_kernel.core import Term, Var
from pq_kernel.render.judgments.written_picture import WrittenPicture
from pq_kernel.render.notation.documents import BREAK, Document, Group, Word, one_line, text_of
from pq_kernel.verify.observing import type_questions
from pq_kernel.verify.observing.readback import BindingOf, ReadingChecker

_LONGEST_TERM, _LONGEST_TYPE = 12_000, 1_000
_SORTS = {
    ("Parameter", "Simple"): "a parameter type, and simple: it has no wires",
    ("Parameter",): "a parameter type: its values may be copied and dropped",
    ("Simple",): "linear, and simple: wires in one fixed arrangement",
    (): "linear, and not simple",
}


def _text(type: Term) -> str:
    return text_of(one_line(TermPrinter(TYPES).fitted(type, _LONGEST_TYPE)))


def core_picture(term: Term, type: Term, name: str, shows_types: bool) -> WrittenPicture:
    printer = TermPrinter(EXPLICIT._replace(shows_types=shows_types))
    body, signature = printer.fitted(term, _LONGEST_TERM), TermPrinter(TYPES).fitted(type, _LONGEST_TYPE)
    name = name if not name or name[0].isalpha() else f"({name})"
    paragraphs = [Group(body, BREAK, ": ", signature)]
    if name:
        paragraphs = [Group(name, " : ", signature), Group(name, " =", BREAK, body, indent=2)]
    return WrittenPicture(paragraphs, notes=["The term is long, so it is cut at `…`."] * printer.has_cut)


def sort_of(binding_of: BindingOf, type: Term) -> str:
    checker = ReadingChecker(binding_of)
    found = tuple(type_questions.qualities(checker, type_questions.opened_type(checker, type)))
    is_generic = isinstance(type, core.Pi) and type.mode is core.Mode.FORALL
    return "linear, unless its variables make it a parameter type" if is_generic and not found else _SORTS[found]


def shape_text(binding_of: BindingOf, type: Term) -> str:
    reader = type_questions.ShapeReader(binding_of)
    lines, described = [_text(reader.shape(type_questions.opened_type(reader, type)))], set[core.DataType]()
    while pending := [data for data in reader.with_own_wires if data not in described]:
        described.add(data := pending[0])
        cases = []
        for constructor, fields in reader.field_shapes(data):
            case: Term = core.Ref(constructor)
            for field in fields:
                case = core.App(case, field)
            cases.append(_text(case))
        lines.append(f"  where Sh({data.name}) has the constructors {' | '.join(cases)}")
    return "\n".join(lines)


def judgment_picture(
    checker: ReadingChecker, subject: str, type: Term, variables: Mapping[Var, str], trees: Sequence[LiftingTree]
) -> WrittenPicture:
    """Γ ⊢ᵗ M : α. The lifts of a function or a circuit are latent, so its tree stands on its type."""
    printer = TermPrinter(PAPERS)
    inputs, result, boxed = type_questions.wire_inputs(checker, checker.eval(type, checker), forces=True)
    context = ", ".join([f"{var.name} : {text}" for var, text in variables.items()])

    def leaf(value: Term | None) -> Document:
        if value is None:
            return Word("error", "fault")
        return printer.fitted(type_questions.type_on_branch(checker, result, value), _LONGEST_TYPE)

    def judgment(tree: LiftingTree) -> list[Document]:
        lifted = decorated(tree.paths, leaf)
        lifted = lifted if any([path.lifts for path in tree.paths]) else Group("{", lifted, "}")
        written: list[Document | str] = []
        for index, input in enumerate(inputs, 1):
            arrow = " ⊸ₜ" if index == len(inputs) else " ⊸"
            if input is None:
                written.append("!")
            elif boxed:
                written += f"{boxed.name}ₜ(", printer.fitted(input, _LONGEST_TYPE), ",", BREAK
            else:
                written += printer.fitted(input, _LONGEST_TYPE), arrow, BREAK
        bangs = [part for each in written for part in ((each, "(") if each == "!" else (each,))]
        closing = ")" * (inputs.count(None) + bool(boxed))
        claim = Group(
            f"{context} ⊢{'' if inputs else 'ᵗ'} {subject} :".lstrip(),
            BREAK,
            *bangs,
            lifted,
            closing,
            indent=2,
            fills=True,
        )
        return [claim, Group("where t = ", decorated(tree.paths, lambda value: Word("ε")))]

    versions = [judgment(tree) for tree in trees]
    paragraphs = versions[0]
    if len({text_of(one_line(Group(*version))) for version in versions}) > 1:
        headings = [", ".join([f"{name} = {int(value)}" for name, value in tree.after.items()]) for tree in trees]
        rows = zip(headings, versions, strict=True)
        paragraphs = [part for heading, version in rows for part in (Word(f"After {heading}:", "muted"), *version)]
    is_cut = not all([tree.is_whole for tree in trees])
    return WrittenPicture(paragraphs, notes=["The tree goes on at `…`. `branches=` shows more of it."] * is_cut)
