"""What the studies find."""

from typing import ClassVar

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Complexes, Floats, Json, to_json
from ._record import Record, Rows, complexes
from ._results import Diffraction, Scale, Warned, stack_points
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

    def _mode_field(self, mode: Record, x: ArrayLike, y: ArrayLike, *components: int) -> Complexes:
        points, checked = stack_points(x, y), self.scenario._checked
        parts = _native.mode_field(self._name, checked, to_json(vars(mode)), points.ravel())
        return complexes(parts).reshape((*points.shape[:-1], *components))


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
    radiated_power: float | None
    total_power: float | None
    intensity: float | None
    fitted: bool
    error_estimate: float | None
    converged: bool


class Sweep(Study):
    _name = "sweep"

    points: Rows[SweepPoint]
    solves: int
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


class MapColumn(Warned):
    x: float
    values: Floats
    solves: int
    error_estimate: float | None
    converged: bool


class ParameterMap(Study):
    """`columns.values` has a row for each of `columns.x`, and NaN where nothing could be solved."""

    _name = "parameter_map"

    ys: Floats
    columns: Rows[MapColumn]


class Resonance(Record):
    frequency_hz: float
    q: float
    q_is_bound: bool
    error_estimate: float


class Resonances(Study):
    _name = "resonances"

    resonances: Rows[Resonance]
    solves: int
    complete: bool

    def field(self, index: int, x: ArrayLike, y: ArrayLike) -> Complexes:
        """One resonance's axial field, with any size and phase. It is good enough for a picture."""
        return self._mode_field(self.resonances[index], x, y)


class GuidedMode(Record):
    effective_index: float
    loss: float
    loss_db_per_m: float
    error_estimate: float


class GuidedModes(Study):
    _name = "modes"

    modes: Rows[GuidedMode]
    indices: Floats
    solves: int
    complete: bool

    def field(self, index: int, x: ArrayLike, y: ArrayLike) -> Complexes:
        """One mode's E along x, y and z, with any size and phase. It is good enough for a picture."""
        return self._mode_field(self.modes[index], x, y, 3)


class BeforeAndAfter(Record):
    is_against_aspect: bool
    at: Floats
    before: Floats
    after: Floats


class Design(Study):
    _name = "design"

    values: Floats
    objective_m: float
    initial_m: float | None
    evaluations: int
    history: Floats
    before_and_after: BeforeAndAfter | None
    confirmed: bool

    @property
    def best(self) -> Scenario:
        """The scenario with `values` in place."""
        return Scenario._of(self.scenario._checked.designed(self.values.tolist()))
