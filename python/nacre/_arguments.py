"""A caller's values, in the forms that the native module takes."""

import json
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Json: TypeAlias = dict[str, Any]
Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]


def given(**fields: object) -> Json:
    """Leaves out what is `None`, so that each default stands only in the scenario's reader."""
    return {name: value for name, value in fields.items() if value is not None}


def _plain(value: object) -> object:
    if isinstance(value, complex | np.complexfloating):
        raise InputError(
            f"a scenario holds no complex numbers, but has {value}; "
            "use `nacre.material`, or give `eps` and `eps_loss`"
        )
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.ndarray | np.integer | np.bool_):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise InputError(f"a scenario cannot hold a value of the type `{type(value).__name__}`")


_ENCODER = json.JSONEncoder(default=_plain, separators=(",", ":"))


def to_json(value: object) -> str:
    try:
        return _ENCODER.encode(value)
    except InputError:
        raise
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the scenario cannot be written as JSON: {error}") from None


def floats(values: ArrayLike, name: str) -> Floats:
    """Finite real numbers, in the shape that they came in."""
    try:
        array = np.asarray(values).astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        raise InputError(f"`{name}` must be real numbers") from None
    if not np.isfinite(array).all():
        raise InputError(f"`{name}` must be finite")
    return array
