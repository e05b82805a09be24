"""Results as objects. Their attributes come from the native module, under the JSON's names.

A subclass's annotations tell type checkers of them, and say which need another form here.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from ._arguments import Complexes, Floats

# A longer array is shown by its shape alone.
_LONGEST_SHOWN = 6


class Record:
    """Named values. `vars(record)` gives them as a dict."""

    def __init__(self, fields: Mapping[str, Any]):
        values = vars(self)
        values.update(fields)
        for name, convert in _conversions(type(self)):  # type: ignore[arg-type]
            # JSON leaves out some fields that have no value.
            value = values.setdefault(name, None)
            if convert and value is not None:
                values[name] = convert(value)

    def __repr__(self) -> str:
        # The class's own order puts what matters first.
        values = dict.fromkeys(type(self).__annotations__) | vars(self)
        fields = [f"{name}={_brief(it)}" for name, it in values.items() if it is not None]
        return f"{type(self).__name__}({', '.join(fields)})"


Row = TypeVar("Row")


class Rows(tuple[Row, ...]):
    """A list of records that also gives each field as a column: `sweep.points.value`."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        column: list[Any] = [None if row is None else getattr(row, name) for row in self]
        sample = next((value for value in column if value is not None), np.nan)
        if isinstance(sample, Record):
            return Rows(column)
        if isinstance(sample, float | int | np.ndarray):
            missing = np.full(np.shape(sample), np.nan)
            column = [missing if value is None else value for value in column]
            if len(set(map(np.shape, column))) <= 1:
                return np.array(column)
        return column


def complexes(pairs: Any) -> Complexes:
    """From real and imaginary parts in turn."""
    return np.asarray(pairs, np.float64).reshape(-1).view(np.complex128)


def _conversion(kind: Any) -> Callable[[Any], Any] | None:
    if type(None) in get_args(kind):
        kind = get_args(kind)[0]
    if kind == Floats:
        return partial(np.asarray, dtype=np.float64)
    if kind == Complexes:
        return lambda value: value if np.iscomplexobj(value) else complexes(value)
    if get_origin(kind) is Rows:
        row: Any = _conversion(get_args(kind)[0])
        return lambda items: Rows(None if item is None else row(item) for item in items)
    if isinstance(kind, type) and issubclass(kind, Record):
        return kind
    return None


@cache
def _conversions(record: type[Record]) -> list[tuple[str, Callable[[Any], Any] | None]]:
    """For each field that needs another form, or may be absent."""
    found = ((name, kind, _conversion(kind)) for name, kind in get_type_hints(record).items())
    return [(name, way) for name, kind, way in found if way or type(None) in get_args(kind)]


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray) and value.size > _LONGEST_SHOWN:
        return f"<array {value.shape}>"
    if isinstance(value, Rows):
        return f"<{len(value)} rows>"
    return repr(value)
