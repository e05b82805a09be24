"""Building, reading and changing scenarios, and refusing bad ones."""

import json
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nacre
import numpy as np
import pytest
from conftest import ROOT, command_line


def test_a_scenario_is_read_from_a_dict_a_path_a_link_and_text(
    wire: nacre.Scenario, tmp_path: Path
) -> None:
    file = tmp_path / "wire ε.json"
    file.write_text(wire.to_json(), "utf-16")
    for source in (wire.to_dict(), file, str(file), wire.link(), wire.link(""), wire.to_json()):
        assert nacre.Scenario.load(source) == wire
    assert {wire, pickle.loads(pickle.dumps(wire)), eval(repr(wire))} == {wire}
    assert wire.link("https://example.org/n/#old") == (
        "https://example.org/n/" + command_line("link", file).stdout.strip()
    )
    assert "<b>" not in wire.link('"><b>')._repr_html_()


def test_each_constructor_writes_the_fields_of_the_format() -> None:
    corners = np.array([[5, 5], [6, 5], [6, 6], [5, 6]], np.float32)
    shapes = [
        nacre.circle("r", np.array([0.0, 2.0])),
        nacre.ellipse((0.2, 0.1), (1, 2), rotation_deg=5),
        nacre.rectangle(0.2, 0.1, (2, 2), rotation_deg=6),
        nacre.sector(0.2, 10, 20, (3, 2), inner_radius=0.1),
        nacre.polygon(corners),
        nacre.smooth(corners + 3, [0]),
        nacre.coat("0", 0.1, also=["1"], corners="mitre", within=nacre.circle(9)),
    ]
    sheet = nacre.graphene(0.4, 1e-13, 77)
    scenario = nacre.Scenario(
        [nacre.body(it, {"n": 2}, str(i), priority=i, sheet=sheet) for i, it in enumerate(shapes)],
        frequency_hz=1e12,
        numbers={"r": 0.25},
        source=nacre.gaussian_beam(270, 300, (1, 0)),
        ground=nacre.ground("pec", -1, [(0.5, nacre.material(library="ptfe", mu=2))]),
        unit="um",
    )
    assert scenario.get("0.radius") == 0.25
    assert scenario.get("bodies[3].shape.sweep_deg") == 20
    assert scenario.get("bodies[2].shape.height") == 0.1
    assert scenario.get("ground.films[0].thickness") == 0.5
    assert scenario.get("source.waist") == 300
    assert scenario.to_dict()["bodies"][6]["sheet"]["graphene"]["temperature_k"] == 77


def test_complex_numbers_follow_the_stated_convention() -> None:
    lossy = {"eps": 4, "eps_loss": 0.1, "mu": 2, "mu_loss": 1}
    assert nacre.material(4 - 0.1j, mu=2 - 1j) == lossy
    assert nacre.material(4 + 0.1j, mu=2 + 1j, convention="-iwt") == lossy
    assert nacre.permittivity(nacre.material(n=2 - 1j), 1e9) == pytest.approx(3 - 4j)
    assert nacre.impedance(1 - 2j, convention="-iwt") == {"impedance_ohm": [1, 2]}
    rod = nacre.body(nacre.circle(0.1), nacre.material(4 + 0.1j))
    with pytest.warns(nacre.NacreWarning) as seen:
        result = nacre.solve({"wavelength": 1, "bodies": [rod]})
    warning = pickle.loads(pickle.dumps(seen[0].message))
    assert (warning.code, warning.bodies, seen[0].filename) == ("gain", (0,), __file__)
    assert result.warnings == [str(warning)]


def test_changes_make_copies(wire: nacre.Scenario) -> None:
    named = wire.replace(numbers={"gap": 0.2}).set({"coat.thickness": "gap/2", "wavelength": "gap"})
    assert named.set({"gap": np.float32(0.5)}).get("coat.thickness") == 0.25
    assert named.replace(frequency_hz=299_792_458 / 4).get("wavelength") == 4
    assert named.replace(name=None, tolerance=0.01).to_dict()["solver"] == {"tolerance": 0.01}
    assert wire.get("coat.thickness") == 0.1


@pytest.mark.parametrize(
    "body",
    [
        nacre.body(nacre.circle(-1), "pec"),
        nacre.body(nacre.coat("missing", 1), "pec"),
        nacre.body(nacre.circle("2*r"), "pec"),
        nacre.body(nacre.circle(1), {"epsilon": 2}),
        nacre.body(nacre.circle(1e5), "pec"),
    ],
)
def test_bad_input_raises_the_command_lines_message(body: Any) -> None:
    scenario = {"wavelength": 1, "bodies": [body]}
    with pytest.raises(nacre.InputError) as raised:
        nacre.solve(scenario)
    printed = command_line("solve", "-", given=json.dumps(scenario))
    assert (printed.returncode, printed.stderr) == (2, f"error: {raised.value}\n")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), vars(copy)) == (str(raised.value), vars(raised.value))


MISTAKES: list[tuple[Callable[[Any], object], str]] = [
    (lambda _: nacre.solve("missing.json"), "cannot read missing.json"),
    (lambda _: nacre.solve(3), "`int`"),  # type: ignore[arg-type]
    (lambda it: nacre.solve(it.link()[:-9]), "cut off"),
    (lambda it: it.replace(wavelength=float("nan")), "finite"),
    (lambda it: it.replace(background={"eps": 2j}), "nacre.material"),
    (lambda it: it.replace(name={1, 2}), "`set`"),
    (lambda it: it.set({"coat.colour": 1}), "colour"),
    (lambda it: it.set({"coat.eps": 4 - 1j}), "loss"),
    (lambda it: it.set({"coat.thickness": -1}), "thickness"),
    (lambda it: nacre.solve(it, [np.inf]), "finite"),
    (lambda it: nacre.solve(it, [1j]), "real"),
    (lambda it: nacre.solve(it).field([1, 2], [1, 2, 3]), "shapes"),
    (lambda it: nacre.solve(it).field(np.ones(3000), np.ones((3000, 1))), "9000000"),
    (lambda it: nacre.sweep(it), "studies.sweep"),
    (lambda it: nacre.sweep(it, "wavelength"), "bounds"),
    (lambda it: nacre.design(it, minimize="scattering", maximize="absorption"), "not both"),
    (lambda it: nacre.t_matrix(it, -1), "order"),
    (lambda it: nacre.t_matrix(it.replace(period=2)), "period"),
    (lambda it: nacre.solve(it.replace(elevation_deg=20)).amplitude(), "elevation_deg"),
    (lambda _: nacre.permittivity("pec", 1e9), "no permittivity"),
    (lambda _: nacre.read_material(ROOT / "fuzz/seeds/foil.dat"), "holds no material"),
    (lambda _: nacre.read_outlines(ROOT / "fuzz/seeds/foil.dat", width=0), "above 0"),
]


@pytest.mark.parametrize(("mistake", "cause"), MISTAKES, ids=[cause for _, cause in MISTAKES])
def test_a_mistake_is_named(
    wire: nacre.Scenario, mistake: Callable[[Any], object], cause: str
) -> None:
    with pytest.raises(nacre.InputError, match=cause):
        mistake(wire)


def test_files_and_the_library_are_read_as_the_command_line_reads_them(tmp_path: Path) -> None:
    foil = ROOT / "fuzz/seeds/foil.dat"
    printed = json.loads(command_line("import", foil, "--width", 300).stdout)
    assert nacre.read_outlines(foil, width=300).shapes == [printed]
    table = tmp_path / "table.csv"
    table.write_text("400,1.5,0.1\n600,1.7,0.3\n")
    material = nacre.read_material(table, columns=["nm", "n", "k"])
    assert nacre.permittivity(material, [[299_792_458 / 500e-9]]) == pytest.approx(
        (1.6 - 0.2j) ** 2
    )
    with pytest.warns(nacre.NacreWarning, match="data"):
        nacre.permittivity(material, 1e9)
    assert nacre.library()["copper"] == json.loads(command_line("materials", "copper").stdout)
