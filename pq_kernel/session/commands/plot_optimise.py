"""Commands that ask another command at many values of some variables: `:plot`, `:minimize` and `:maximize`."""

from __future__ import annotations

import math

from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.commands.plot_cases import is_listed, read_cases
from pq_kernel.session.commands.swept_command import SweptCommand, is_number, number_of, read_command, value_of
from pq_kernel.session.display import plot_outputs
from pq_kernel.session.errors import sweep_errors
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.option import Option, OptionRecord, word_option
from pq_kernel.session.options.value_readers import whole_number
from pq_kernel.session.options.variable_text import VariableText, WrittenVariable, read_variables
from pq_kernel.session.queries import plotted_series
from pq_kernel.session.queries.observables import as_run
from pq_kernel.session.queries.optimum import METHODS, SearchVariable, optimum
from pq_kernel.session.queries.plotted_series import SweptRange
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ObserveOptions
from pq_kernel.session.queries.swept_questions import Point

PLOT_EXAMPLE = ":plot t=0..2*pi :probs Ry t (Init0 ())"
_OBSERVED = ":observe (pauliZ 0 + pauliX 0, Ry t (Init0 ()))"
MINIMIZE_EXAMPLE, MAXIMIZE_EXAMPLE = f":minimize t=0.1 {_OBSERVED}", f":maximize t=0..pi {_OBSERVED}"


class PlotOptions(OptionRecord):
    points = Option(whole_number(2), "how many values each range takes", ("21", "201"), default=None)
    log = word_option(("none", "x", "y", "xy"), "which axes are logarithmic")


class OptimiseOptions(OptionRecord):
    method = word_option(("auto", *METHODS), "SciPy's method; `auto` is bfgs, or cobyla under shots")
    evaluations = Option(whole_number(1), "the most expectation values to work out", ("200",), default=None)


def _read(request: Request, record: type[OptionRecord], command: str, example: str) -> VariableText:
    argument = request.required("variables and a command", example)
    return read_variables(argument, list(record.declared.values()), command, example)


@takes(PlotOptions)
def plot(cell: Cell, request: Request, options: PlotOptions) -> None:
    text, query = _read(request, PlotOptions, "plot", PLOT_EXAMPLE), cell.query
    options = options.changed(text.options)
    swept = {name: variable for name, variable in text.variables.items() if variable.upto is not None}
    if not 1 <= len(swept) <= 2:
        place = list(swept.values())[2].name if swept else request.name
        raise sweep_errors.PlotNeedsRanges(place, len(swept), PLOT_EXAMPLE).error()
    listed = {name: variable for name, variable in text.variables.items() if is_listed(variable)}
    fixed = {name: value_of(query, each.value) for name, each in text.variables.items() if name not in swept | listed}
    cases = read_cases(query, listed, len(swept))
    command = read_command(cell, request.commands, text, list(plotted_series.ASKERS), fixed)
    ranges = _ranges(query, command, swept, options.log, cases[0].point)
    ask = plotted_series.ASKERS[command.name](query, command.asked, command.given)
    plotted = plotted_series.plotted(ask, ranges, options.points, cases)
    title = plot_outputs.title_of(command.asked.question, command.noise, fixed)
    cell.outputs.append(plot_outputs.plot_output(plotted, command.asked.question, title, "y" in options.log))


def _ends(query: Query, variable: WrittenVariable) -> tuple[float, float]:
    assert variable.upto is not None
    low, high = number_of(query, variable.value), number_of(query, variable.upto)
    if not high - low > 1e-12 * max(abs(low), abs(high), 1e-200):
        raise sweep_errors.RangeIsEmpty(variable.value.to(variable.upto)).error()
    return low, high


def _ranges(
    query: Query, command: SweptCommand, swept: dict[str, WrittenVariable], log: str, others: Point
) -> list[SweptRange]:
    """A range between whole numbers is of Nats, unless the command needs a Real there."""
    ends = {name: _ends(query, variable) for name, variable in swept.items()}
    for name, (low, high) in ends.items():
        if isinstance(low + high, float) or command.is_rate(name):
            ends[name] = float(low), float(high)
    scope = command.asked.query({**others, **{name: low for name, (low, _) in ends.items()}}).scope
    ranges = []
    for (name, (low, high)), axis in zip(ends.items(), "xy", strict=False):
        if axis in log and low <= 0:
            raise sweep_errors.LogarithmicRangeFromZero(swept[name].value).error()
        is_whole = isinstance(low, int) and scope.variables[name].type == "Nat"
        ranges.append(SweptRange(name, low, high, is_whole, axis in log))
    return ranges


@takes(OptimiseOptions)
def minimize(cell: Cell, request: Request, options: OptimiseOptions) -> None:
    _optimise(cell, request, _read(request, OptimiseOptions, "minimize", MINIMIZE_EXAMPLE), options, sign=1)


@takes(OptimiseOptions)
def maximize(cell: Cell, request: Request, options: OptimiseOptions) -> None:
    _optimise(cell, request, _read(request, OptimiseOptions, "maximize", MAXIMIZE_EXAMPLE), options, sign=-1)


def _optimise(cell: Cell, request: Request, text: VariableText, options: OptimiseOptions, sign: int) -> None:
    query, options = cell.query, options.changed(text.options)
    if not text.variables:
        raise sweep_errors.NothingToVary(request.name, MINIMIZE_EXAMPLE).error()
    unknowns = [_unknown(query, name, variable) for name, variable in text.variables.items()]
    command = read_command(cell, request.commands, text, ["observe"], {})
    observing = ObserveOptions(query.settings, command.given)
    is_sampled = as_run(query, observing) is not None
    found = optimum(command.asked, observing, is_sampled, unknowns, sign, options.method, options.evaluations)
    cell.outputs += plot_outputs.optimum_outputs(found, command.asked.question, sign)


def _unknown(query: Query, name: str, variable: WrittenVariable) -> SearchVariable:
    """A range bounds the search, which starts in its middle."""
    if variable.upto is not None:
        low, high = _ends(query, variable)
        return SearchVariable(name, (low + high) / 2, low, high)
    start = value_of(query, variable.value)
    if not _is_reals(start):
        raise sweep_errors.StartIsNotReals(variable.value).error()
    return SearchVariable(name, start, -math.inf, math.inf)


def _is_reals(value: object) -> bool:
    return bool(value) and all(map(_is_reals, value)) if isinstance(value, list | tuple) else is_number(value)
