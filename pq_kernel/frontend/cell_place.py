"""What the metadata of a Jupyter request says of its cell. Whatever is malformed counts as not said."""

from __future__ import annotations

from typing import NamedTuple

CHANNEL = "pq-kernel"  # the extension's key in metadata, and its comm target


class CellPlace(NamedTuple):
    """The ids are the session's: each starts with its notebook's, since copies of a notebook have the same ids."""

    cell: str | None = None
    page: tuple[str, ...] | None = None
    deleted: tuple[str, ...] = ()
    prefix: str = ""

    def as_sent(self, cell: object) -> str:
        return str(cell).removeprefix(self.prefix)


def place_of_request(message: object) -> CellPlace:
    metadata = field(message, "metadata")
    cell = field(metadata, "cellId") or field(field(metadata, "colab"), "cell_id")
    return place_on_page(field(metadata, CHANNEL), cell, field(metadata, "deletedCells"))


def place_on_page(ours: object, cell: object = None, deleted: object = None) -> CellPlace:
    """`ours` is what the extension sends: `notebook` and `page`."""
    notebook = field(ours, "notebook")
    prefix = f"{notebook}/" if notebook and isinstance(notebook, str) else ""
    here = prefix + cell if cell and isinstance(cell, str) else None
    page = _ids(field(ours, "page"), prefix)
    if page is not None and here is not None and here not in page:
        page = None
    return CellPlace(here, page, _ids(deleted, prefix) or (), prefix)


def field(record: object, name: str) -> object:
    return record.get(name) if isinstance(record, dict) else None


def _ids(listed: object, prefix: str) -> tuple[str, ...] | None:
    if isinstance(listed, list) and all([isinstance(each, str) for each in listed]):
        return tuple(dict.fromkeys([prefix + each for each in listed]))
    return None
