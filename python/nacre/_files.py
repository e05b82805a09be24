"""The importers and the material library."""

import json
import os
from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Complexes, Json, floats, given, to_json
from ._errors import InputError, warn
from ._parts import Material, body, circle
from ._record import Record, complexes
from ._scenario import Scenario


class Outlines(Record):
    """`unit` is that of the shapes, if the file states one and they were not resized."""

    shapes: list[Json]
    unit: str | None


def _read(kind: str, path: str | os.PathLike[str], options: Json, **size: float | None) -> Any:
    found = json.loads(_native.import_file(path, to_json(options), **size))
    warn({"message": message} for message in found["warnings"])
    if kind not in found["content"]:
        (other,) = found["content"]
        raise InputError(f"{os.fspath(path)} was read as `{other}`, and holds no {kind}")
    return found["content"][kind]


def read_outlines(
    path: str | os.PathLike[str], *, width: float | None = None, scale: float | None = None
) -> Outlines:
    """Reads points, an airfoil, SVG or DXF, enlarged about the origin to a width or by a factor."""
    size = given(width=width, scale=scale)
    if len(size) > 1 or any(floats(value, name) <= 0 for name, value in size.items()):
        raise InputError("give `width` or `scale`, not both, and above 0")
    return Outlines(_read("outlines", path, {}, **size))


def read_material(
    path: str | os.PathLike[str],
    *,
    wavelength_unit: Literal["m", "cm", "mm", "um", "nm"] | None = None,
    columns: Sequence[str] | None = None,
) -> Json:
    """Reads optical constants. `columns` replaces a table's headings: `["GHz", "eps1", "eps2"]`."""
    material: Json = _read(
        "material", path, given(wavelength_unit=wavelength_unit, columns=columns)
    )
    return material


def library() -> dict[str, Json]:
    """The data and the source of each built-in material, by its name."""
    return dict(json.loads(_native.library()))


def permittivity(material: Material, frequency_hz: ArrayLike) -> Complexes:
    """The relative permittivity that a solve uses. For e^{+jωt}, a loss makes it negative imaginary."""
    frequencies = floats(frequency_hz, "frequency_hz")
    ends = (frequencies.min(), frequencies.max()) if frequencies.size else (1.0,)
    # A scenario checks the material, and says where its data end.
    holders = [Scenario([body(circle(1), material)], frequency_hz=end) for end in ends]
    if frequencies.size:
        warn({it["code"]: it for holder in holders for it in holder._checked.warnings()}.values())
    parts = _native.material_at(holders[0]._checked, frequencies.ravel())
    return complexes(parts).reshape(frequencies.shape)
