"""What one solve finds. Complex numbers are for the time factor e^{+jωt}."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Complexes, Floats, Json, floats
from ._errors import InputError, warn
from ._record import Record, Rows, complexes
from ._scenario import Scenario

Scale: TypeAlias = Literal["db_metre", "db_wavelength", "linear"]


class Warned(Record):
    """A result with warnings. Each of `warning_details` has a `code`, a `message` and `bodies`."""

    warnings: list[str]
    warning_details: list[Json]


class Order(Record):
    order: int
    direction_deg: float
    efficiency: float


class Diffraction(Record):
    reflectance: float
    transmittance: float
    absorptance: float
    reflected: Rows[Order]
    transmitted: Rows[Order]


class Radiation(Record):
    pattern: Floats
    radiated_power: float
    total_power: float | None


class Step(Record):
    body: int | None
    unknowns: int
    matrices: list[Json]
    fill_seconds: float
    solve_seconds: float


class Field(Warned):
    """Each array has the shape of the points, and vectors have a last axis for x, y and z."""

    points: Floats
    values: Complexes
    error_estimates: Floats
    electric: Complexes
    magnetic: Complexes
    intensity: Floats
    absorbed_per_m: Floats
    power_flow: Floats
    converged: bool


class Current(Record):
    body: int
    points: Floats
    field: Complexes
    true_current: Complexes
    equivalent_current: Complexes


class Force(Record):
    force_m: Floats
    torque_m2: float
    centroid: Floats
    error_m: float | None


class Forces(Warned):
    bodies: Rows[Force | None]
    converged: bool


class TMatrix(Warned):
    """The axial field Σ aₙ·Jₙ(kρ)·e^{jnφ} is scattered into Σ bₘ·Hₘ⁽²⁾(kρ)·e^{jmφ}, with b = matrix @ a."""

    orders: NDArray[np.int64]
    matrix: Complexes
    error_estimate: float | None
    converged: bool

    @property
    def matrix_iwt(self) -> Complexes:
        """The same for the time factor e^{−iωt} and the waves Hₘ⁽¹⁾(kρ)·e^{imφ}, as in treams."""
        signs = (-1.0) ** self.orders
        mirrored: Complexes = np.outer(signs, signs) * self.matrix[::-1, ::-1].conj()
        return mirrored


class Result(Warned):
    """The far field, and a way to ask for more. After pickling, asking for more solves again."""

    __slots__ = ("_kept", "scenario")

    angles_deg: Floats
    rcs_m: Floats | None
    rcs_cross_m: Floats | None
    scattering_width_m: float | None
    absorption_width_m: float | None
    extinction_width_m: float | None
    absorption_error_m: float | None
    body_absorption_m: Floats | None
    radiation: Radiation | None
    diffraction: Diffraction | None
    bare_ground: Diffraction | None
    unknowns: int
    error_estimate: float | None
    converged: bool
    steps: Rows[Step] | None

    def __init__(self, fields: Json, scenario: Scenario, solution: _native.Solution):
        super().__init__(fields)
        self.scenario = scenario
        self._kept: _native.Solution | None = solution

    def __getstate__(self) -> tuple[Json, Json]:
        return vars(self), {"scenario": self.scenario, "_kept": None}

    def _solution(self) -> _native.Solution:
        if self._kept is None:
            self._kept, _ = _native.Solver().solve(self.scenario._checked, np.empty(0), False)
        return self._kept

    def amplitude(self, angles_deg: ArrayLike | None = None) -> Complexes:
        """S, for which the scattered axial field far from the origin is S·H₀⁽²⁾(kρ)."""
        angles = self.angles_deg if angles_deg is None else floats(angles_deg, "angles_deg")
        return complexes(self._solution().amplitudes(angles.ravel())).reshape(angles.shape)

    def field(self, x: ArrayLike, y: ArrayLike, *, scattered: bool = False) -> Field:
        """The verified field at points in the scenario's unit. `x` and `y` are broadcast."""
        points = stack_points(x, y)
        fields, shape = self._solution().field(points.ravel(), scattered), points.shape[:-1]
        fields["values"] = complexes(fields.pop("axial"))
        fields["error_estimates"] = fields.pop("error_estimate")
        for name in ("electric", "magnetic"):
            fields[name] = complexes(fields[name])
        for name, column in fields.items():
            if isinstance(column, np.ndarray):
                is_vector = column.size > points.size // 2
                fields[name] = column.reshape((*shape, -1) if is_vector else shape)
        warn(fields["warning_details"])
        return Field({"points": points, **fields})

    def currents(self) -> Rows[Current]:
        """The field and the currents along each body's outline, from the innermost outward."""
        return Rows(map(Current, self._solution().currents()))

    def forces(self) -> Forces:
        """The force and the torque on each body, over the incident wave's pressure."""
        fields = self._solution().forces()
        warn(fields["warning_details"])
        return Forces(fields)

    def svg(self, scale: Scale = "db_metre") -> str:
        """The plot, as the command line's `--svg` writes it."""
        plot = self._solution().svg(self.scenario._checked, scale)
        if plot is None:
            message = "there is no far field to plot in a background this lossy"
            raise InputError(message, "no_far_field")
        return plot

    def _repr_svg_(self) -> str | None:
        return self._solution().svg(self.scenario._checked, "db_metre")


def stack_points(x: ArrayLike, y: ArrayLike) -> NDArray[Any]:
    """An array whose last axis holds x and y."""
    xs, ys = floats(x, "x"), floats(y, "y")
    try:
        count = np.broadcast(xs, ys).size
    except ValueError:
        message = (
            f"`x` and `y` have the shapes {xs.shape} and {ys.shape}; for a grid, give `y[:, None]`"
        )
        raise InputError(message) from None
    if not 0 < count <= _native.MOST_POINTS:
        raise InputError(f"a field has from 1 to {_native.MOST_POINTS} points, not {count}")
    return np.stack(np.broadcast_arrays(xs, ys), axis=-1)
