"""A checked scenario that never changes."""

import html
import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._arguments import Json, given, to_json
from ._errors import InputError, warn
from ._parts import Material, Number, Part

# Where `cargo xtask serve` shows the page.
_LOCAL_PAGE = "http://localhost:8080/"


class Link(str):
    """An address, which a notebook shows as a link."""

    def _repr_html_(self) -> str:
        return f'<a href="{html.escape(self)}" target="_blank" rel="noopener">Open in Nacre</a>'


class Scenario:
    """Bodies, the wave that lights them, and how well to solve. The arguments are the JSON's fields."""

    __slots__ = ("_checked",)
    _checked: _native.Scenario

    def __init__(
        self,
        bodies: Sequence[Part],
        *,
        wavelength: Number | None = None,
        frequency_hz: Number | None = None,
        unit: Literal["m", "cm", "mm", "um", "nm"] | None = None,
        polarization: Literal["TM", "TE"] | None = None,
        source: Part | None = None,
        elevation_deg: Number | None = None,
        background: Material | None = None,
        ground: Part | None = None,
        period: Number | None = None,
        numbers: Mapping[str, Number] | None = None,
        tolerance: float | None = None,
        studies: Part | None = None,
        name: str | None = None,
    ):
        fields = given(
            bodies=bodies,
            wavelength=wavelength,
            frequency_hz=frequency_hz,
            unit=unit,
            polarization=polarization,
            source=source,
            elevation_deg=elevation_deg,
            background=background,
            ground=ground,
            period=period,
            numbers=numbers,
            solver=given(tolerance=tolerance),
            studies=studies,
            name=name,
        )
        self._checked = _native.Scenario.from_json(to_json(fields))

    @classmethod
    def _of(cls, checked: _native.Scenario) -> "Scenario":
        scenario = cls.__new__(cls)
        scenario._checked = checked
        return scenario

    @classmethod
    def load(cls, source: "ScenarioLike") -> "Scenario":
        """Reads a dict, a path, a link or JSON text."""
        if isinstance(source, Scenario):
            return source
        if isinstance(source, Mapping):
            source = to_json(source)
        if isinstance(source, str) and source.lstrip().startswith("{"):
            return cls._of(_native.Scenario.from_json(source))
        if isinstance(source, str | os.PathLike):
            return cls._of(_native.Scenario.read(source))
        kind = type(source).__name__
        raise InputError(f"a scenario is a dict, a path or a link, not of the type `{kind}`")

    def to_json(self) -> str:
        """The text of its file."""
        return self._checked.to_json()

    def to_dict(self) -> Json:
        fields: Json = json.loads(self.to_json())
        return fields

    def get(self, parameter: str) -> float:
        """A number by its path, by its name, or by its body's name and field: `coat.thickness`."""
        return self._checked.find(parameter)[1]

    def set(self, values: Mapping[str, Number]) -> "Scenario":
        """A copy with other numbers or formulas, as `--set` gives them."""
        for name, value in values.items():
            if np.iscomplexobj(value):
                raise InputError(f"`{name}` is a real number; set a loss under its own name")
        texts = [(name, str(value)) for name, value in values.items()]
        return self._of(self._checked.assigned(texts))

    def replace(self, *, tolerance: float | None = None, **fields: object) -> "Scenario":
        """A copy with other fields, such as `polarization="TE"`. `None` removes a field."""
        if tolerance is not None:
            fields["solver"] = {"tolerance": tolerance}
        if "wavelength" in fields or "frequency_hz" in fields:
            fields = {"wavelength": None, "frequency_hz": None, **fields}
        kept = self.to_dict()
        if "formulas" in kept:
            # A formula would win over the value that replaces its field.
            formulas = kept["formulas"].items()
            kept["formulas"] = {at: it for at, it in formulas if at.split(".")[0] not in fields}
        return self.load(given(**kept | fields))

    def link(self, page: str | None = None) -> Link:
        """The address that opens it in the page at `page`, at `NACRE_PAGE`, or on this computer."""
        fragment, trouble = self._checked.link()
        if trouble:
            warn([{"message": f"{trouble}; send the file from `to_json` instead"}])
        page = os.environ.get("NACRE_PAGE", _LOCAL_PAGE) if page is None else page
        return Link(page.partition("#")[0] + fragment)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self._checked == other._checked

    def __hash__(self) -> int:
        return hash(self.to_json().replace("-0.0", "0.0"))

    def __reduce__(self) -> tuple[Any, ...]:
        return Scenario.load, (self.to_json(),)

    def __repr__(self) -> str:
        return f"nacre.Scenario.load({self.to_dict()!r})"


ScenarioLike: TypeAlias = Scenario | Mapping[str, Any] | str | os.PathLike[str]
