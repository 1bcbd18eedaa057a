"""Commands that show the calculus: `:derive`, `:reduce`, `:core`, `:shape` and `:kind`.

What they need is imported when one is first used, so that a session starts without it.
"""

from __future__ import annotations

from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.option import Option, OptionRecord, word_option
from pq_kernel.session.options.value_readers import switch, whole_number
from pq_kernel.session.queries.query_options import LayoutOptions, StepOptions


def _opened(text: str) -> frozenset[str] | None:
    """The library's definitions that are stepped into, where None stands for them all."""
    names = [name.strip() for name in text.split(",")]
    if not all(names):
        raise ValueError("`on`, `off` or a list of names")
    return {"on": None, "all": None, "off": frozenset[str]()}.get(text.lower(), frozenset(names))


class DeriveOptions(OptionRecord):
    depth = Option(LayoutOptions.depth.read, "how many levels of premises to unfold, or all", ("all",), default=None)
    view = word_option(("auto", "tree", "outline"), "premises above each rule, or listed under it")


class ReduceOptions(OptionRecord):
    view = word_option(("circuit", "state"), "a circuit beside the term, or a quantum state")
    steps = Option(whole_number(1), "the most steps to show along one branch", default=50)
    branch = Option(StepOptions.branch.read, StepOptions.branch.help, default=None)
    branches = Option(whole_number(1), "the most branches to show", default=8)
    library = Option[frozenset[str] | None](
        _opened, "step into calls of the library: all, or those listed", ("off",), default=frozenset[str]()
    )


class CoreOptions(OptionRecord):
    types = Option(
        switch, "show the types of variables, and the arguments that are erased", ("on", "off"), default=True
    )


@takes(DeriveOptions)
def derive(cell: Cell, request: Request, options: DeriveOptions) -> None:
    from pq_kernel.session.queries.calculus_views import derivation_of

    span = request.required("an expression", ":derive \\q -> H q")
    picture = derivation_of(cell.query, span, options.depth, options.view)
    cell.outputs.append(Output(lambda: picture))


@takes(ReduceOptions)
def reduce(cell: Cell, request: Request, options: ReduceOptions) -> None:
    from pq_kernel.session.queries.calculus_views import reduction_of

    span = request.required("an expression", ":reduce measure (H (Init0 ()))")
    bounds = options.steps, options.branches, options.branch or {}, options.library
    picture = reduction_of(cell.query, cell.snapshot.construction, span, *bounds, options.view == "state")
    cell.outputs.append(Output(lambda: picture))


@takes(CoreOptions)
def core(cell: Cell, request: Request, options: CoreOptions) -> None:
    from pq_kernel.session.queries.calculus_views import core_term_of

    picture = core_term_of(cell.query, request.required("an expression", ":core map H (zeros 2)"), options.types)
    cell.outputs.append(Output(lambda: picture))


def shape(cell: Cell, request: Request) -> None:
    from pq_kernel.session.queries.calculus_views import shape_of

    cell.say(shape_of(cell.query, request.required("a type", ":shape List Qubit")))


def kind(cell: Cell, request: Request) -> None:
    from pq_kernel.session.queries.calculus_views import kind_of

    cell.say(kind_of(cell.query, request.required("a type", ":kind Vec")))
