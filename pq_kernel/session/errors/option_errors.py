"""Mistakes in options, settings and the other words that follow a command's name."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.diagnostics.wording import quoted, suggestion
from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class InvalidValue(Diagnostic):
    """An option or a setting was given a value that it does not take."""

    code = "syntax.invalid-option-value"
    span: Span | None
    name: str
    wanted: str  # the values that it takes, such as "a number from 0 to 1"
    text: str
    examples: Sequence[str]

    @property
    def message(self) -> str:
        return f"`{self.name}` must be {self.wanted}" + (f", not `{self.text}`" if self.text else "")

    @property
    def hint(self) -> str:
        return suggestion(self.text, self.examples) if self.text[:1].isalpha() else ""


class UnknownOption(Diagnostic):
    code = "scope.unknown-option"
    span: Span
    command: str
    name: str
    known: Sequence[str]
    message = "`:{command}` has no option `{name}`"

    @property
    def hint(self) -> str:
        offer = f"It has {quoted(self.known, most=len(self.known))}." if self.known else "It takes no options."
        return suggestion(self.name, self.known, offer)


class UnknownKeywordArgument(Diagnostic):
    code = "scope.unknown-keyword-argument"
    name: str
    known: Sequence[str]
    message = "there is no option called `{name}`"

    @property
    def hint(self) -> str:
        return suggestion(self.name, self.known)


class OptionGivenTwice(Diagnostic):
    code = "syntax.option-given-twice"
    span: Span
    name: str
    message = "the option `{name}` is given twice"


class OptionWrittenAsFlag(Diagnostic):
    code = "syntax.option-written-as-flag"
    span: Span
    name: str
    message = "`--` starts a comment"
    hint = "Write the option as `{name}=…`."


class UnknownSetting(Diagnostic):
    code = "scope.unknown-setting"
    span: Span | None
    name: str
    known: Sequence[str]
    message = "there is no setting called `{name}`"

    @property
    def hint(self) -> str:
        return suggestion(self.name, self.known, "`:set` alone lists the settings.")


class SettingNameExpected(Diagnostic):
    code = "syntax.setting-name-expected"
    span: Span
    message = "a setting's name should come here"
    hint = "For example, `:set shots 100`."


class UnknownBackendOption(Diagnostic):
    code = "backend.unknown-backend-option"
    name: str
    known: Sequence[str]
    message = "there is no back end called `{name}`"

    @property
    def hint(self) -> str:
        offered = quoted([*self.known, "google:PROJECT/PROCESSOR"], "or", most=len(self.known))
        return suggestion(self.name, self.known, f"Choose {offered}.")


class UnclosedArgumentQuote(Diagnostic):
    code = "syntax.unclosed-argument-quote"
    span: Span
    message = "this quote is never closed"


class TextAfterArgument(Diagnostic):
    code = "syntax.text-after-argument"
    span: Span
    after: str  # what should have come last, such as "the path"
    message = "nothing may follow {after}"
