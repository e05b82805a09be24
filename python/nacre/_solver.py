"""Every solve and study."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, Json, floats, given
from ._errors import InputError, warn
from ._record import complexes
from ._results import Result, TMatrix
from ._scenario import Scenario, ScenarioLike
from ._studies import (
    Design,
    FrequencyMap,
    GuidedModes,
    Monostatic,
    ParameterMap,
    Resonances,
    Study,
    Sweep,
)

# From, to and count, as `numpy.linspace` takes them.
Span: TypeAlias = tuple[float, float, int]
# A parameter, and its span.
Scan: TypeAlias = tuple[str, float, float, int]
Point: TypeAlias = tuple[float, float]
Quantity: TypeAlias = Literal[
    "backscatter",
    "scattering",
    "absorption",
    "extinction",
    "reflectance",
    "transmittance",
    "absorptance",
    "intensity",
    "radiated_power",
    "total_power",
]
Found = TypeVar("Found", bound=Study)

_WHOLE_DEGREES = np.arange(360.0)


def _named(values: Any, names: tuple[str, ...], argument: str) -> Json:
    try:
        return dict(zip(names, values, strict=True))
    except (TypeError, ValueError):
        raise InputError(f"write `{argument}` as ({', '.join(names)})") from None


def _spans(**spans: Span | None) -> Json:
    return {name: _named(it, ("from", "to", "count"), name) for name, it in given(**spans).items()}


def _angles(angles_deg: ArrayLike, name: str) -> Floats:
    angles = floats(angles_deg, name)
    if angles.ndim > 1:
        raise InputError(f"`{name}` must be one angle or a list of them")
    return angles.ravel()


def _path(scenario: Scenario, parameter: str) -> str:
    return scenario._checked.find(parameter)[0]


def _with_settings(scenario: Scenario, study: str, changes: Json) -> Scenario:
    """Arguments override the scenario's own settings, and a change to `None` removes one."""
    if not changes:
        return scenario
    studies = scenario.to_dict().get("studies", {})
    return scenario.replace(studies=studies | {study: given(**studies.get(study, {}) | changes)})


class Solver:
    """Solves scenarios, and keeps up to 192 MB of what they have in common.

    Each method takes a `Scenario`, a dict, a path or a link. It releases the GIL, and Ctrl-C
    interrupts it. The arguments of a study override the scenario's own `studies`.
    """

    def __init__(self, *, cache: bool = True):
        self._kept = _native.Solver() if cache else None

    def __getstate__(self) -> Json:
        return {"cache": self._kept is not None}

    def __setstate__(self, state: Json) -> None:
        Solver.__init__(self, **state)

    def _solver(self) -> _native.Solver:
        return self._kept or _native.Solver()

    def solve(
        self, scenario: ScenarioLike, angles_deg: ArrayLike | None = None, *, steps: bool = False
    ) -> Result:
        """The far field at `angles_deg`, or at every whole degree. `steps` times each step."""
        scenario = Scenario.load(scenario)
        angles = _WHOLE_DEGREES if angles_deg is None else _angles(angles_deg, "angles_deg")
        solution, fields = self._solver().solve(scenario._checked, angles, steps)
        warn(fields["warning_details"])
        return Result(fields, scenario, solution)

    def t_matrix(self, scenario: ScenarioLike, order: int | None = None) -> TMatrix:
        """Of all bodies together, about the origin, up to `order` or as the tolerance needs."""
        if order is not None and not (isinstance(order, int | np.integer) and 0 <= order < 2**31):
            raise InputError(f"`order` must be a whole number from 0 up, not {order!r}")
        fields = self._solver().t_matrix(Scenario.load(scenario)._checked, order)
        warn(fields["warning_details"])
        orders = np.array(fields["orders"])
        matrix = complexes(fields["matrix"]).reshape(orders.size, orders.size)
        return TMatrix(fields | {"orders": orders, "matrix": matrix})

    def _study(
        self, kind: type[Found], scenario: Scenario, changes: Json, aspects: Floats | None = None
    ) -> Found:
        scenario = _with_settings(scenario, kind._name, changes)
        fields, json = self._solver().study(kind._name, scenario._checked, aspects)
        warn(fields["warning_details"])
        return kind(fields, scenario, json)

    def monostatic(
        self, scenario: ScenarioLike, aspects_deg: ArrayLike | None = None
    ) -> Monostatic:
        """The backscatter from each place of the radar, by default every whole degree."""
        aspects = None if aspects_deg is None else _angles(aspects_deg, "aspects_deg")
        return self._study(Monostatic, Scenario.load(scenario), {}, aspects)

    def sweep(
        self,
        scenario: ScenarioLike,
        parameter: str | None = None,
        bounds: tuple[float, float] | None = None,
        *,
        logarithmic: bool | None = None,
        max_points: int | None = None,
        point: Point | None = None,
    ) -> Sweep:
        """The widths, efficiencies or powers against one number, and the intensity at `point`."""
        scenario = Scenario.load(scenario)
        changes = given(logarithmic=logarithmic, max_points=max_points, point=point)
        if parameter is not None:
            changes |= {"parameter": _path(scenario, parameter), "logarithmic": logarithmic}
        if parameter is not None or bounds is not None:
            changes |= _named(bounds, ("from", "to"), "bounds")
        return self._study(Sweep, scenario, changes)

    def frequency_map(
        self,
        scenario: ScenarioLike,
        frequencies_hz: Span | None = None,
        angles_deg: Span | None = None,
        *,
        monostatic: bool | None = None,
    ) -> FrequencyMap:
        """The echo width against frequency and angle. A span is (from, to, count)."""
        scenario = Scenario.load(scenario)
        if frequencies_hz is not None and "map" not in scenario.to_dict().get("studies", {}):
            angles_deg = (0, 359, 360) if angles_deg is None else angles_deg
        spans = _spans(frequencies_hz=frequencies_hz, angles_deg=angles_deg)
        return self._study(FrequencyMap, scenario, spans | given(monostatic=monostatic))

    def parameter_map(
        self,
        scenario: ScenarioLike,
        x: Scan | None = None,
        y: Scan | None = None,
        quantity: Quantity | None = None,
        *,
        order: int | None = None,
        point: Point | None = None,
    ) -> ParameterMap:
        """Any quantity against two numbers, each given as (parameter, from, to, count)."""
        scenario, changes = Scenario.load(scenario), given(order=order, point=point)
        if quantity is not None:
            changes |= {"quantity": quantity, "order": order, "point": point}
        for axis, scan in given(x=x, y=y).items():
            changes[axis] = _named(scan, ("parameter", "from", "to", "count"), axis)
            changes[axis]["parameter"] = _path(scenario, scan[0])
        return self._study(ParameterMap, scenario, changes)

    def resonances(
        self,
        scenario: ScenarioLike,
        band_hz: tuple[float, float] | None = None,
        *,
        min_q: float | None = None,
    ) -> Resonances:
        """The frequency and the Q of each resonance in a band."""
        changes = {} if band_hz is None else _named(band_hz, ("from_hz", "to_hz"), "band_hz")
        return self._study(Resonances, Scenario.load(scenario), changes | given(min_q=min_q))

    def guided_modes(
        self, scenario: ScenarioLike, indices: tuple[float, float] | None = None
    ) -> GuidedModes:
        """The waves that travel along the axis, within a range of effective indices."""
        return self._study(GuidedModes, Scenario.load(scenario), given(indices=indices))

    def design(
        self,
        scenario: ScenarioLike,
        vary: Mapping[str, tuple[float, float]] | None = None,
        *,
        minimize: Quantity | None = None,
        maximize: Quantity | None = None,
        order: int | None = None,
        point: Point | None = None,
        aspects_deg: Span | None = None,
        band_hz: Span | None = None,
        worst_case: bool | None = None,
        seed: int | None = None,
        max_evaluations: int | None = None,
    ) -> Design:
        """Searches the bounds in `vary` for the least backscatter, or for another goal."""
        scenario = Scenario.load(scenario)
        changes = given(order=order, point=point, seed=seed, max_evaluations=max_evaluations)
        changes |= _spans(aspects_deg=aspects_deg, band_hz=band_hz) | given(worst_case=worst_case)
        if minimize and maximize:
            raise InputError("give `minimize` or `maximize`, not both")
        for goal, quantity in given(minimize=minimize, maximize=maximize).items():
            changes |= {"goal": goal, "quantity": quantity, "order": order, "point": point}
        if vary is not None:
            changes["variables"] = [
                {"parameter": _path(scenario, name), **_named(bounds, ("min", "max"), name)}
                for name, bounds in vary.items()
            ]
        return self._study(Design, scenario, changes)
