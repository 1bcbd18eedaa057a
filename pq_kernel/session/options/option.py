"""Options, and the typed records that hold their values.

A command declares its options once, as the attributes of a record:

    class StepOptions(OptionRecord):
        steps = Option(whole_number(1), "the most gates to show", default=64)

On the class, `StepOptions.steps` is the `Option`, which parsing, help and completion read. On a record,
`options.steps` is the value, and mypy infers its type from the reader and the default.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar, overload

from pq_kernel.session.errors.option_errors import UnknownKeywordArgument
from pq_kernel.session.options.value_readers import one_of, read_value
from pq_kernel.source import Span

T = TypeVar("T")


class GivenOption(NamedTuple):
    """A value on its way into a record. It comes from an `Option` or from another record, so it has the right type."""

    name: str
    value: object


class Option(Generic[T]):
    """An option of a command, or a setting. It takes its name from the attribute that holds it."""

    def __init__(
        self,
        read: Callable[[str], T],
        help: str,
        examples: tuple[str, ...] = (),
        *,
        default: T,
        takes_objects: bool = False,
        follows_setting: bool = False,
        name: str = "",
    ) -> None:
        self.read = read
        self.help = help
        self.examples = examples  # offered by completion, and as corrections
        self.default = default
        self.takes_objects = takes_objects  # from Python, such as a Cirq sampler, which no text can stand for
        self.follows_setting = follows_setting  # when it is not given, it has the value of the setting of its name
        self.name = name

    def __set_name__(self, record: type[OptionRecord], name: str) -> None:
        self.name = name

    @overload
    def __get__(self, record: None, owner: type) -> Self: ...
    @overload
    def __get__(self, record: OptionRecord, owner: type) -> T: ...
    def __get__(self, record: OptionRecord | None, owner: type) -> Self | T:
        """A record keeps its values in its own dictionary, where Python finds them without coming here."""
        return self if record is None else self.default

    def overriding(self) -> Option[T]:
        """Of a setting: the option that overrides it for one command."""
        return self._variant(self.help, follows_setting=True)

    def ignoring_setting(self, help: str = "") -> Option[T]:
        """Of a setting: an option that is written in the same way, and keeps its default whatever has been `:set`."""
        return self._variant(help or self.help, follows_setting=False)

    def _variant(self, help: str, follows_setting: bool) -> Option[T]:
        return Option(
            self.read,
            help,
            self.examples,
            default=self.default,
            takes_objects=self.takes_objects,
            follows_setting=follows_setting,
        )

    def value(self, text: str, span: Span | None = None) -> T:
        return read_value(self.name, self.read, text, span, self.examples)

    def set_to(self, value: T) -> GivenOption:
        return GivenOption(self.name, value)

    def from_text(self, text: str, span: Span | None = None) -> GivenOption:
        return self.set_to(self.value(text, span))

    def from_python(self, value: object) -> GivenOption:
        """A keyword argument is written out and read back, so that it is held to the same rules as text."""
        if isinstance(value, Mapping):  # a branch, or kinds of noise
            return self.from_text(",".join(f"{key}:{each}" for key, each in value.items()))
        if self.takes_objects and not isinstance(value, str | Real | None):
            return GivenOption(self.name, value)
        return self.from_text(str(value))


class OptionSyntax(Protocol):
    """What parsing, help and completion see of an option, whatever the type of its value."""

    name: str
    help: str
    examples: tuple[str, ...]
    follows_setting: bool

    @property
    def default(self) -> object: ...
    def from_text(self, text: str, span: Span | None = None) -> GivenOption: ...
    def from_python(self, value: object) -> GivenOption: ...


def word_option(words: tuple[str, ...], help: str) -> Option[str]:
    """An option that is one of a few words, and the first of them unless it is given."""
    return Option(one_of(words), help, words, default=words[0])


class OptionRecord:
    """An immutable value for each `Option` of the class and of its bases."""

    declared: ClassVar[Mapping[str, OptionSyntax]] = {}  # in the order in which help lists them

    def __init_subclass__(cls) -> None:
        inherited = [
            each for base in cls.__bases__ if issubclass(base, OptionRecord) for each in base.declared.values()
        ]
        own = [each for each in vars(cls).values() if isinstance(each, Option)]
        cls.declared = {option.name: option for option in [*inherited, *own]}

    def __init__(self, settings: OptionRecord | None, given: Iterable[GivenOption] = ()) -> None:
        for name, option in self.declared.items():
            vars(self)[name] = getattr(settings, name) if option.follows_setting else option.default
        vars(self).update(given)

    @classmethod
    def from_python(cls, settings: OptionRecord, keywords: Mapping[str, object]) -> Self:
        given = []
        for name, value in keywords.items():
            if name not in cls.declared:
                raise UnknownKeywordArgument(name, list(cls.declared)).error()
            given.append(cls.declared[name].from_python(value))
        return cls(settings, given)

    def changed(self, given: Iterable[GivenOption]) -> Self:
        return type(self)(self, [*self._values(), *given])

    def _values(self) -> list[GivenOption]:
        return [GivenOption(name, getattr(self, name)) for name in self.declared]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OptionRecord) and self._values() == other._values()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._values())})"
