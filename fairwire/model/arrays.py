"""Arrays, Series and data frames as plain lists and dicts.

They are known by what they can do, so that neither numpy nor pandas has to be imported. Their
integers become Python's, which do not overflow.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fairwire.errors import InputError
from fairwire.wording import shown


class Frame(NamedTuple):
    labels: list[Any] | None  # None if the rows are merely numbered from 0
    columns: list[Any]
    rows: list[list[Any]]
    index_name: Any = None
    columns_name: Any = None


def is_frame(given: object) -> bool:
    return hasattr(type(given), "columns") and hasattr(given, "to_dict")


def is_series(given: object) -> bool:
    """Whether it is a vector with a label on each entry, as pandas has them."""
    return getattr(given, "ndim", None) == 1 and hasattr(given, "items")


def is_missing(cell: object) -> bool:
    """None, NaN, and pandas's NA and NaT."""
    return cell is None or type(cell).__name__ in ("NAType", "NaTType") or _is_nan(cell)


def _is_nan(cell: Any) -> bool:
    return hasattr(cell, "__float__") and not hasattr(cell, "__len__") and bool(cell != cell)


def unboxed(given: Any) -> Any:
    """An array as a list, and one of numpy's numbers as Python's. All else stays as it is."""
    if is_frame(given):
        return given
    convert = getattr(given, "tolist", None) or getattr(given, "to_list", None)
    return convert() if callable(convert) else given


def as_mapping(given: Any) -> Any:
    """A Series as a dict from its labels. All else stays as it is."""
    if not is_series(given):
        return given
    found: dict[Any, Any] = {}
    for label, value in zip(given.index.tolist(), given.tolist(), strict=True):
        if label in found:
            raise InputError(f"the label {shown(label)} appears twice")
        found[label] = value
    return found


def as_frame(given: Any) -> Frame:
    """A data frame of pandas or Polars. Each column keeps its own type of number."""
    if not hasattr(given, "index"):
        return Frame(None, list(given.columns), [list(row) for row in given.rows()])
    index = given.index.tolist()
    columns = [column.tolist() for _, column in given.items()]
    numbered = given.index.name is None and index == list(range(len(index)))
    return Frame(
        None if numbered else index,
        given.columns.tolist(),
        [list(row) for row in zip(*columns, strict=True)],
        given.index.name,
        given.columns.name,
    )


def by_label(given: Any) -> Mapping[Any, Any] | None:
    """A dict or a Series as it is labelled, and a list or an array by its places from 0."""
    given = unboxed(as_mapping(given))
    if isinstance(given, list | tuple | range):
        return dict(enumerate(given))
    return given if isinstance(given, Mapping) else None
