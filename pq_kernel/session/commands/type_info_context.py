"""Commands that answer in words: `:type`, `:info` and `:context`."""

from __future__ import annotations

from pq_kernel.diagnostics.wording import listed
from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.commands.help_command import explanation, help_on
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.errors.command_errors import NothingToDescribe
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import expect_end, first_word
from pq_kernel.session.options.option import Option, OptionRecord, word_option
from pq_kernel.session.options.value_readers import whole_number
from pq_kernel.session.queries.name_descriptions import describe
from pq_kernel.session.session_wording import is_nameable, one_line, shortened


class TypeOptions(OptionRecord):
    view = word_option(("plain", "tree"), "the type alone, or with the term's lifting tree")
    branches = Option(whole_number(1), "the most leaves of that tree to show", default=16)


@takes(TypeOptions)
def type_(cell: Cell, request: Request, options: TypeOptions) -> None:
    if not request.argument.text:
        context(cell, request)
        return
    if options.view == "tree":
        from pq_kernel.session.queries.calculus_views import lifting_tree_of  # a session starts without it

        picture = lifting_tree_of(cell.query, cell.snapshot.construction, request.argument, options.branches)
        cell.outputs.append(Output(lambda: picture))
        return
    text, effects = cell.query.type_of(request.argument)
    comment = f"  -- {listed(effects)}" if effects else ""
    cell.say(f"{one_line(request.argument.text)} : {shortened(text)}{comment}")


def info(cell: Cell, request: Request) -> None:
    scope = cell.snapshot.scope
    word, rest = first_word(request.required("a name", ":info CNOT"))
    while word is not None:
        name = word.text if word.text == "()" else word.text.strip("()`")
        if name[:1] == ":" and name[1:].isalpha():
            cell.say(help_on(request.commands.find(name[1:], word)))
        elif (description := describe(scope, name) or explanation(scope, name)) is not None:
            cell.say(description)
        else:
            known = filter(is_nameable, [*scope.declarations.names, *scope.context()])
            raise NothingToDescribe(word, name, list(known)).error()
        word, rest = first_word(rest)


def context(cell: Cell, request: Request) -> None:
    expect_end(request.argument, "`:context`")
    variables = cell.snapshot.scope.context()
    if not variables:
        cell.say("There are no variables. A statement such as `let q = Init0 ()` binds one.", "note")
        return
    cell.say(shortened("\n".join(f"{name} : {type_}" for name, type_ in variables.items()), 20_000))
    branches = cell.snapshot.construction.program.summary().branches
    if branches != "1":
        cell.say(f"The circuit has {branches} branches.", "note")
