"""What the studies find."""

from typing import ClassVar

from . import _native
from ._arguments import Floats, Json
from ._record import Rows
from ._results import Diffraction, Scale, Warned
from ._scenario import Scenario


class Study(Warned):
    """`scenario` holds the study's settings, so its link opens the same study in the page."""

    __slots__ = ("_json", "scenario")

    # Its name in a scenario's `studies`.
    _name: ClassVar[str]

    def __init__(self, fields: Json, scenario: Scenario, json: str):
        super().__init__(fields)
        self.scenario = scenario
        self._json = json

    def svg(self, scale: Scale = "db_metre") -> str:
        """The plot, as the command line's `--svg` writes it."""
        return _native.study_svg(self._name, self.scenario._checked, self._json, scale)

    def _repr_svg_(self) -> str:
        return self.svg()


class Monostatic(Study):
    _name = "monostatic"

    aspects_deg: Floats
    rcs_m: Floats
    error_estimate: float | None
    converged: bool


class SweepPoint(Warned):
    value: float
    backscatter_m: float
    scattering_width_m: float
    absorption_width_m: float
    extinction_width_m: float
    diffraction: Diffraction | None
    error_estimate: float | None
    converged: bool


class Sweep(Study):
    _name = "sweep"

    points: Rows[SweepPoint]
    gaps: Floats
    resolved: bool


class MapRow(Warned):
    frequency_hz: float
    rcs_m: Floats
    error_estimate: float | None
    converged: bool


class FrequencyMap(Study):
    _name = "map"

    angles_deg: Floats
    rows: Rows[MapRow]


class Design(Study):
    _name = "design"

    values: Floats
    objective_m: float
    initial_m: float | None
    evaluations: int
    history: Floats
    confirmed: bool

    @property
    def best(self) -> Scenario:
        """The scenario with `values` in place."""
        return Scenario._of(self.scenario._checked.designed(self.values.tolist()))
