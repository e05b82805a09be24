"""The parts of a scenario. Each is a plain dict, as in a scenario's JSON.

An argument that is left out takes the scenario's default. A string in place of a number is a formula.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import Json, given
from ._errors import InputError

Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | str
Pair: TypeAlias = Sequence[Number] | NDArray[Any]
Points: TypeAlias = Sequence[Pair] | NDArray[Any]
Part: TypeAlias = Mapping[str, Any]
Material: TypeAlias = Part | Literal["pec"]
Convention: TypeAlias = Literal["+jwt", "-iwt"]


def circle(radius: Number, center: Pair | None = None) -> Json:
    return given(type="circle", radius=radius, center=center)


def ellipse(radii: Pair, center: Pair | None = None, *, rotation_deg: Number | None = None) -> Json:
    """`radii` are along x and along y, before the rotation."""
    return given(type="ellipse", radii=radii, center=center, rotation_deg=rotation_deg)


def rectangle(
    width: Number, height: Number, center: Pair | None = None, *, rotation_deg: Number | None = None
) -> Json:
    return given(
        type="rectangle", width=width, height=height, center=center, rotation_deg=rotation_deg
    )


def sector(
    radius: Number,
    start_deg: Number,
    sweep_deg: Number,
    center: Pair | None = None,
    *,
    inner_radius: Number | None = None,
) -> Json:
    """A slice of a disc or a ring, counter-clockwise from `start_deg`. `center` is its apex."""
    angles = given(start_deg=start_deg, sweep_deg=sweep_deg)
    return given(type="sector", radius=radius, inner_radius=inner_radius, center=center) | angles


def polygon(points: Points) -> Json:
    return given(type="polygon", points=points)


def smooth(points: Points, corners: Sequence[int] | None = None) -> Json:
    """A closed cubic spline, which breaks at the points whose indices are `corners`."""
    return given(type="smooth", points=points, corners=corners)


def coat(
    of: str,
    thickness: Number,
    *,
    also: Sequence[str] | None = None,
    corners: Literal["round", "mitre"] | None = None,
    within: Part | None = None,
    along: Pair | None = None,
) -> Json:
    """A layer on the body named `of`. `within` or `along` keeps only a part of it."""
    part = given(within=within, along=along)
    return given(type="coat", of=of, also=also, thickness=thickness, corners=corners) | part


def _split(value: complex, convention: Convention) -> tuple[float, float]:
    """The real and imaginary parts for e^{jωt}."""
    if convention not in ("+jwt", "-iwt"):
        raise InputError(f'`convention` is "+jwt" or "-iwt", not {convention!r}')
    try:
        value = complex(value)
    except (TypeError, ValueError):
        raise InputError(f"{value!r} is not a number") from None
    return value.real, value.imag if convention == "+jwt" else -value.imag


def material(
    eps: complex | str | None = None,
    *,
    n: complex | str | None = None,
    mu: complex | str | None = None,
    sigma: Number | None = None,
    library: str | None = None,
    dispersion: Part | None = None,
    convention: Convention = "+jwt",
) -> Json:
    """A material by its relative permittivity, its index, its library name or a model.

    For the default time factor e^{+jωt}, a loss is a negative imaginary part: `4 - 0.1j`.
    With `convention="-iwt"`, as in treams and Meep, the same material is `4 + 0.1j`.
    """
    fields = given(sigma=sigma, library=library, dispersion=dispersion)
    for name, loss_name, value in (("eps", "eps_loss", eps), ("n", "k", n), ("mu", "mu_loss", mu)):
        if isinstance(value, str):
            fields[name] = value
        elif value is not None:
            fields[name], imaginary = _split(value, convention)
            if imaginary:
                fields[loss_name] = -imaginary
    return fields


def impedance(ohm: complex, *, convention: Convention = "+jwt") -> Json:
    """An opaque material or a sheet. For e^{+jωt}, a positive imaginary part is inductive."""
    return {"impedance_ohm": list(_split(ohm, convention))}


def graphene(
    fermi_level_ev: Number, scattering_time_s: Number, temperature_k: Number | None = None
) -> Json:
    """A sheet of one layer of graphene."""
    carriers = given(fermi_level_ev=fermi_level_ev, scattering_time_s=scattering_time_s)
    return {"graphene": carriers | given(temperature_k=temperature_k)}


def body(
    shape: Part,
    material: Material,
    name: str | None = None,
    *,
    priority: int | None = None,
    sheet: Part | None = None,
) -> Json:
    """Where bodies overlap, the higher `priority` fills the overlap, and then the smaller body."""
    return given(name=name, shape=shape, material=material, priority=priority, sheet=sheet)


def ground(
    material: Material, y: Number | None = None, films: Sequence[tuple[Number, Material]] = ()
) -> Json:
    """A half-space under `films`, each a thickness and a material, from the surface at `y` down."""
    layers = [given(thickness=thickness, material=film) for thickness, film in films]
    return given(material=material, y=y, films=layers)


def plane_wave(direction_deg: Number) -> Json:
    """It travels toward `direction_deg`, counter-clockwise from +x."""
    return given(type="plane_wave", direction_deg=direction_deg)


def line_source(position: Pair) -> Json:
    return given(type="line", position=position)


def gaussian_beam(direction_deg: Number, waist: Number, focus: Pair | None = None) -> Json:
    """At its focus the amplitude is 1, and falls to 1/e at `waist` from the axis."""
    return given(type="gaussian_beam", direction_deg=direction_deg, waist=waist, focus=focus)
