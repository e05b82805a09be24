"""Results against independent answers, and against the command line's JSON."""

import json
import pickle
from typing import Any, get_type_hints
from xml.etree import ElementTree

import nacre
import numpy as np
import pytest
from conftest import command_line, reference, relative_error
from nacre._record import Record, Rows
from scipy.optimize import brentq
from scipy.special import hankel2, jv, jvp, kv, kvp

ORDERS = np.arange(-30, 31)
K = 2 * np.pi


def rod(radius: float) -> nacre.Scenario:
    rod = nacre.body(nacre.circle(radius), "pec", "rod")
    return nacre.Scenario([rod], wavelength=1, tolerance=1e-9)


def series(size: Any, angles_deg: Any) -> Any:
    """The far-field amplitude of a conducting circle in TM."""
    terms = -jv(ORDERS, size) / hankel2(ORDERS, size)
    return np.exp(1j * np.multiply.outer(np.radians(angles_deg), ORDERS)) @ terms


def echo(radius: float, angles_deg: Any = 180, k: float = K) -> Any:
    return 4 / k * abs(series(k * radius, angles_deg)) ** 2


def assert_typed(value: Any) -> None:
    """Fails if the solver gives a field that type checkers have not been told of, or the reverse."""
    if isinstance(value, Record):
        declared = {name for name in get_type_hints(type(value)) if not name.startswith("_")}
        assert set(vars(value)) == declared
        value = Rows(vars(value).values())
    if isinstance(value, Rows):
        for item in value:
            assert_typed(item)


def assert_usable(result: Any) -> None:
    assert_typed(result)
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result)
    assert copy.scenario == result.scenario
    assert ElementTree.fromstring(copy._repr_svg_()).tag.endswith("svg")


def test_a_result_has_the_jsons_fields_as_arrays() -> None:
    case = reference("overlap/nose-coat-te")
    result = nacre.solve(case["scenario"], np.arange(0, 360, 3), steps=True)
    assert isinstance(result.rcs_m, np.ndarray)
    assert relative_error(result.rcs_m, case["expected"]["rcs_m"]) < 1e-4
    printed = command_line("solve", result.scenario.link(), "--json", "--steps").stdout
    assert set(json.loads(printed)) == set(vars(result))
    assert_usable(result)
    plot = command_line("solve", result.scenario.link(), "--svg=-", "--scale=linear").stdout
    assert result.svg("linear").strip() == plot.strip()


def test_orders_are_rows_with_columns() -> None:
    case = reference("rows/metal-lamellae-te")
    result = nacre.solve(case["scenario"])
    assert result.rcs_m is None and result.diffraction
    expected = [it["efficiency"] for it in case["expected"]["diffraction"]["reflected"]]
    assert result.diffraction.reflected.efficiency == pytest.approx(expected, abs=1e-4)
    assert result.diffraction.reflected[0].order == -1
    assert result.diffraction.transmitted.efficiency.size == 0
    assert_usable(result)


def test_amplitudes_fields_currents_and_forces_are_the_series_after_pickling_too() -> None:
    result = pickle.loads(pickle.dumps(nacre.solve(rod(0.4))))
    assert relative_error(result.amplitude(), series(K * 0.4, np.arange(360))) < 1e-9

    x, y = np.linspace(0.5, 1, 4), np.linspace(-1, 1, 3)[:, None]
    place = (x + 1j * y)[..., None]
    waves = hankel2(ORDERS, K * abs(place)) * np.exp(1j * ORDERS * (np.angle(place) - np.pi / 2))
    scattered = -waves @ (jv(ORDERS, K * 0.4) / hankel2(ORDERS, K * 0.4))
    assert relative_error(result.field(x, y, scattered=True).values, scattered) < 1e-8
    field = result.field(x, y)
    assert relative_error(field.electric[..., 2], scattered + np.exp(-1j * K * x)) < 1e-8
    assert (field.intensity.shape, field.power_flow.shape) == ((3, 4), (3, 4, 3))
    assert result.field(1, 0).values.shape == ()

    (current,) = result.currents()
    turns = np.exp(1j * np.outer(np.arctan2(*current.points.T[::-1]) - np.pi / 2, ORDERS))
    exact = turns @ (2 / (np.pi * K * 0.4) / hankel2(ORDERS, K * 0.4))
    assert relative_error(current.true_current, exact) < 1e-6

    angles = np.arange(360)
    push = np.mean(echo(0.4, angles) * (1 - np.cos(np.radians(angles))))
    forces = result.forces()
    assert forces.bodies.force_m[0] == pytest.approx([push, 0, 0], abs=1e-5)
    assert_typed(Rows([field, current, forces]))


def test_a_line_source_radiates() -> None:
    result = nacre.solve(nacre.Scenario([], wavelength=1, source=nacre.line_source((1, 0))))
    assert result.radiation and result.radiation.pattern == pytest.approx(1)
    assert_usable(result)


def test_each_study_gives_the_series() -> None:
    solver = nacre.Solver()
    monostatic = solver.monostatic(rod(0.4), [0, 10, 77])
    assert monostatic.rcs_m == pytest.approx(echo(0.4))

    sweep = solver.sweep(rod(0.4), "rod.radius", (0.1, 0.5), logarithmic=True)
    assert sweep.points.backscatter_m == pytest.approx([echo(it) for it in sweep.points.value])
    assert nacre.sweep(sweep.scenario.link()).points.value == pytest.approx(sweep.points.value)

    grid = solver.frequency_map(rod(0.4), (2e8, 4e8, 3), (0, 180, 5))
    wavenumbers = K * grid.rows.frequency_hz / 299_792_458
    exact = [echo(0.4, grid.angles_deg, k) for k in wavenumbers]
    assert grid.rows.rcs_m.shape == (3, 5) and relative_error(grid.rows.rcs_m, exact) < 1e-8

    with pytest.warns(nacre.NacreWarning, match="bound"):
        design = solver.design(rod(0.4), {"rod.radius": (0.2, 0.6)}, maximize="backscatter")
    assert design.best.get("rod.radius") == pytest.approx(0.6)
    assert (design.initial_m, design.objective_m) == pytest.approx((echo(0.4), echo(0.6)))

    both = solver.parameter_map(rod(0.4), ("rod.radius", 0.2, 0.4, 3), ("wavelength", 1, 2, 2))
    exact = [[echo(radius, k=K / it) for it in both.ys] for radius in (0.2, 0.3, 0.4)]
    assert relative_error(both.columns.values, exact) < 1e-8
    for study in (monostatic, sweep, grid, design, both):
        assert_usable(study)


def disc(radius: float, index: float) -> nacre.Scenario:
    body = nacre.body(nacre.circle(radius), nacre.material(n=index))
    return nacre.Scenario([body], wavelength=1, unit="um", tolerance=1e-6)


def test_a_resonance_is_a_bessel_function_inside_its_disc() -> None:
    found = nacre.resonances(disc(1, 2), (305e12, 320e12), min_q=500)
    # As `tests/oracles/studies.py` finds the root of order 10.
    assert found.resonances.frequency_hz == pytest.approx([312.1587445e12])
    radii = np.linspace(0.5, 0.95, 6)
    field = found.field(0, radii * np.cos(0.3), radii * np.sin(0.3))
    exact = jv(10, 2 * K * 312.1587445 / 299.792458 * radii)
    assert relative_error(field / field[-1], exact / exact[-1]) < 1e-2
    assert_usable(found)


def test_a_fibres_mode_solves_its_characteristic_equation() -> None:
    def mismatch(index: float) -> Any:
        u, w = K * 0.3 * np.sqrt(2.25 - index**2), K * 0.3 * np.sqrt(index**2 - 1)
        inner, outer = jvp(1, u) / (u * jv(1, u)), kvp(1, w) / (w * kv(1, w))
        return (inner + outer) * (2.25 * inner + outer) - (index * (1 / u**2 + 1 / w**2)) ** 2

    found = nacre.guided_modes(disc(0.3, 1.5))
    assert found.modes.effective_index == pytest.approx([brentq(mismatch, 1.01, 1.49)])
    strengths = np.linalg.norm(found.field(0, [0, 2], 0), axis=-1)
    assert strengths[1] < 0.01 * strengths[0]
    assert_usable(found)
