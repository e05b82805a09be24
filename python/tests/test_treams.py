"""The T-matrix against treams, which shares no code or method with Nacre."""

from typing import Any, Literal

import nacre
import numpy as np
import pytest
import treams
from conftest import relative_error

K = 2 * np.pi
HOST = 1.7
# Each rod's centre, radii from the inside out, and permittivities for e^{−iωt}.
RODS = [((0.3, 0.1), [0.1, 0.2], [-5 + 0.4j, 4]), ((-0.25, -0.3), [0.15], [9 + 0.2j])]
OWN_ORDER = 14


def cluster(order: int) -> Any:
    parts = [
        treams.TMatrixC.cylinder(0, OWN_ORDER, K, radii, [*layers, HOST])
        for _, radii, layers in RODS
    ]
    coupled = treams.TMatrixC.cluster(parts, [(*center, 0) for center, _, _ in RODS])
    whole = coupled.interaction.solve().expand(treams.CylindricalWaveBasis.default(0, order))
    return treams.TMatrixC(whole).changepoltype("parity")


@pytest.mark.parametrize(("polarization", "parity"), [("TM", 1), ("TE", 0)])
def test_two_unlike_rods_off_the_origin(polarization: Literal["TM", "TE"], parity: int) -> None:
    bodies = [
        nacre.body(nacre.circle(radius, center), nacre.material(eps, convention="-iwt"))
        for center, radii, layers in RODS
        for radius, eps in zip(radii, layers, strict=True)
    ]
    scenario = nacre.Scenario(
        bodies, wavelength=1, polarization=polarization, background={"eps": HOST}, tolerance=1e-8
    )
    ours = nacre.t_matrix(scenario)
    theirs = cluster(ours.orders[-1])
    own = theirs.basis.pol == parity
    assert ours.converged and list(theirs.basis.m[own]) == list(ours.orders)
    error = relative_error(ours.matrix_iwt, np.asarray(theirs)[np.ix_(own, own)])
    print(f"{polarization}: {error:.0e}")
    assert error < 1e-8
