"""Text that is right in another language or tool: Python, Haskell, OpenQASM, Markdown or a shell."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span

# For each foreign word or operator, what to write here in its place.
PYTHON_WORDS = {
    "def": "Define a function by an equation, with no keyword: `flip q = X q`.",
    "lambda": "Write a function like `\\q -> H q`.",
    "for": "There are no loops. Use `map H qs` for each element, `iterate n f x` to repeat, or recursion.",
    "while": "There are no loops. To repeat until something holds, write a function that calls itself.",
    "elif": "Write `else if c then ...`.",
    "from": 'The gates are built in. To load a file of definitions, write `import "file.pq"`.',
}
HASKELL_WORDS = {
    "type": "Leave it out: a type is named like any other value, as in `Reg n = Vec Qubit n`.",
    "newtype": "Write `data` instead.",
}
FOREIGN_OPERATORS = {
    "!=": 'Write `/=` for "not equal".',
    "**": "Write `^` for a power.",
    "%": "Write `mod a b` for a remainder.",
    "//": "Write `div a b` to divide whole numbers. A comment starts with `--`.",
    "===": "Write `==` to compare.",
    ":=": "Write `=` to bind a name.",
    "+=": "Bind the name again instead: `let n = n + 1`.",
    "-=": "Bind the name again instead: `let n = n - 1`.",
}
_METHOD_HINT = "A gate is a function, and returns the qubits that it is given: `let q = H q`, `let (a, b) = CNOT a b`."


class ForeignText(Diagnostic):
    span: Span


class ForeignOperator(ForeignText):
    code = "syntax.foreign-operator"
    operator: str
    message = "`{operator}` is not an operator here"

    @property
    def hint(self) -> str:
        own = f"To use your own `{self.operator}`, declare it first, as in `infixl 6 {self.operator}`."
        return f"{FOREIGN_OPERATORS[self.operator]} {own}"


class NegativeArgument(ForeignText):
    code = "syntax.negative-argument"
    message = "a negative argument needs parentheses"
    hint = "Write it like `Ry (-1.0) q`. Without them, the `-` subtracts."


class SlashComment(ForeignText):
    code = "syntax.slash-comment"
    message = "a comment starts with `--`"
    hint = "Write `-- a note`, or `{{- a note -}}` over several lines."


# Python


class PythonKeyword(ForeignText):
    code = "syntax.python-keyword"
    word: str
    message = "`{word}` is Python, not Proto-Quipper"

    @property
    def hint(self) -> str:
        return PYTHON_WORDS[self.word]


class MethodOrModule(ForeignText):
    code = "syntax.method-or-module"
    member: str
    is_maths: bool
    message = "there are no methods or modules"

    @property
    def hint(self) -> str:
        return f"Write just `{self.member}`." if self.is_maths else _METHOD_HINT


class PythonImport(ForeignText):
    code = "syntax.python-import"
    message = "Python's `import` does not work here"
    hint = PYTHON_WORDS["from"]


class UnquotedImport(ForeignText):
    code = "syntax.unquoted-import"
    module: str
    message = "the name after `import` goes in double quotes"
    hint = 'Write `import "{module}"`, which brings in all its names. `:help` lists the modules.'


class PythonClass(ForeignText):
    code = "syntax.python-class"
    message = "this is a Python class"
    hint = "Declare a type like `data Shape = Dot | Line Nat`."


class IfWithColon(ForeignText):
    code = "syntax.if-with-colon"
    message = "an `if` takes no colons"
    hint = "Write it like `if c then a else b`."


class HashComment(ForeignText):
    code = "syntax.hash-comment"
    message = "a comment starts with `--`, not `#`"
    hint = "Write `-- a note`."


# Haskell


class HaskellKeyword(ForeignText):
    code = "syntax.haskell-keyword"
    word: str
    message = "`{word}` is Haskell, not Proto-Quipper"

    @property
    def hint(self) -> str:
        return HASKELL_WORDS[self.word]


class DoubleColonSignature(ForeignText):
    code = "syntax.double-colon-signature"
    name: str
    message = "a signature has one colon, not two"
    hint = "Write `{name} : ...`. Here `::` puts an element on the front of a vector."


class RangeSyntax(ForeignText):
    code = "syntax.range"
    message = "there are no ranges"
    hint = "`range 3` is `[0, 1, 2]`, and `map (\\i -> i + 1) (range 3)` is `[1, 2, 3]`."


class DerivingClause(ForeignText):
    code = "syntax.deriving"
    message = "there is no `deriving`"
    hint = "Remove it. Every value can be shown, and `Simple` and `Parameter` are worked out for you."


class RecordSyntax(ForeignText):
    code = "syntax.record"
    message = "there are no records"
    hint = "List the types of the fields, as in `data P = P Nat Bool`, and take them apart with a pattern."


# Notebooks, prompts and other formats


class NotebookMagic(ForeignText):
    code = "syntax.notebook-magic"
    message = "`%` magics belong to Python notebooks"
    hint = "Commands start with a colon here. `:help` lists them."


class ShellEscape(ForeignText):
    code = "syntax.shell-escape"
    message = "`!` does not run shell commands here"
    hint = "Run it in a terminal, or in a Python notebook."


class QuestionMarkHelp(ForeignText):
    code = "syntax.question-mark-help"
    message = "`?` after a name does not show help here"
    hint = "Write `:info` and then the name."


class SpacedCommand(ForeignText):
    code = "syntax.spaced-command"
    message = "a command has no space after its colon"
    hint = "Write it like `:help`."


class CopiedPrompt(ForeignText):
    code = "syntax.copied-prompt"
    message = "this line starts with a copied prompt"
    hint = "Remove the prompt from each line."


class MarkdownFence(ForeignText):
    code = "syntax.markdown-fence"
    message = "this line is Markdown, not code"
    hint = "Remove the lines of backticks round the program."


class QasmAsSource(ForeignText):
    code = "syntax.qasm-as-source"
    message = "this is OpenQASM, not Proto-Quipper"
    hint = "`:help` shows how circuits are written here."
