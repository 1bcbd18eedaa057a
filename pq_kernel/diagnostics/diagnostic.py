"""A mistake as data, and the one exception that carries it to the user."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, Literal, cast, dataclass_transform

from pq_kernel.diagnostics.labels import Label, at
from pq_kernel.diagnostics.rendering import render

Kind = Literal["syntax", "scope", "type", "linearity", "effect", "runtime", "limit", "backend"]


@dataclass_transform(frozen_default=True, eq_default=False)
class Diagnostic:
    """One subclass for each kind of mistake, whose annotated fields say what went wrong and where.

    `code` is the kind, a dot and a name, and never changes once released. `message`, `label` and `hint` are either
    templates over the fields, or properties. `label` goes under the field `span`; for more places, define `labels`.

    It behaves as a frozen dataclass. Real ones are compiled as they are declared, which would slow the start.
    """

    code: ClassVar[str]
    _fields: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls._fields = tuple(dict.fromkeys([*cls._fields, *cls.__annotations__]))

    def __init__(self, *values: object, **named: object) -> None:
        given = dict(zip(self._fields, values, strict=False), **named)
        missing = [name for name in self._fields if name not in given and not hasattr(type(self), name)]
        if missing or len(given) != len(values) + len(named) or not given.keys() <= set(self._fields):
            raise TypeError(f"{type(self).__name__} takes the fields {self._fields}")
        vars(self).update(given)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join([f'{name}={getattr(self, name)!r}' for name in self._fields])})"

    @property
    def message(self) -> str:
        raise NotImplementedError

    @property
    def label(self) -> str:
        return ""

    @property
    def hint(self) -> str:
        return ""

    @property
    def labels(self) -> Sequence[Label]:
        """The first is the main place."""
        return at(getattr(self, "span", None), self._words("label"))

    def error(self) -> PQError:
        kind = cast("Kind", self.code.partition(".")[0])
        return PQError(kind, self._words("message"), self.labels, self._words("hint"), self.code, self)

    def _words(self, part: str) -> str:
        text: str = getattr(self, part)
        is_template = part not in self._fields and isinstance(getattr(type(self), part), str)
        return text.format_map(_Fields(self)) if is_template else text


class _Fields:
    """Lets a template name a field or a property."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        self.diagnostic = diagnostic

    def __getitem__(self, name: str) -> Any:
        return getattr(self.diagnostic, name)


class PQError(Exception):
    """A mistake in a program or a request, in words. `str(error)` gives it with its places and its hint."""

    # `Diagnostic.error` makes one. Whoever passes it on may know more, and add a place or a hint. Its code stays.
    __module__ = "pq_kernel.errors"
    others: tuple[PQError, ...] = ()
    """The further mistakes of the same cell or file."""

    def __init__(
        self,
        kind: Kind,
        message: str,
        labels: Sequence[Label] = (),
        hint: str = "",
        code: str = "",
        diagnostic: Diagnostic | None = None,
    ) -> None:
        super().__init__(message)
        self.kind = kind
        """The word that `:expect` takes, such as `linearity`."""
        self.message = message
        """Its first line."""
        self.labels = tuple([label._replace(span=label.span.original.latest) for label in labels])
        """The places that it points at, the main one first. Each has a `span` and a `text`."""
        self.hint = hint
        """What to do about it, or an empty string."""
        self.code = code or kind
        """The name of this mistake, which stays the same in later releases."""
        self.diagnostic = diagnostic

    @property
    def line(self) -> int | None:
        """The line of the main place, counting from 1."""
        return self.labels[0].span.line if self.labels else None

    @property
    def column(self) -> int | None:
        """The column of the main place, counting from 1."""
        return self.labels[0].span.column if self.labels else None

    def amended(
        self, message: str | None = None, labels: Sequence[Label] | None = None, hint: str | None = None
    ) -> PQError:
        """The same mistake, with some of its words or its places replaced."""
        message, hint = self.message if message is None else message, self.hint if hint is None else hint
        error = PQError(self.kind, message, self.labels if labels is None else labels, hint, self.code, self.diagnostic)
        error.others = self.others
        return error

    def __reduce__(self) -> tuple[object, ...]:
        """So that an error can come back from a worker process. Its fields may hold anything, so they stay behind."""
        return PQError, (self.kind, self.message, self.labels, self.hint, self.code), {"others": self.others}

    def __str__(self) -> str:
        return render(self)

    def report(self) -> str:
        """This mistake and the others, as a front end shows them."""
        return "\n\n".join([str(error) for error in (self, *self.others)])
