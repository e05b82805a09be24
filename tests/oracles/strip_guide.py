"""The effective indices of a silicon strip in silica, by edge elements (NGSolve).

    python strip_guide.py

Prints them for two meshes. Lengths are in micrometres.
"""

import math

import ngsolve as ng
import numpy as np
from netgen import occ

WIDTH, HEIGHT, WAVELENGTH = 0.5, 0.22, 1.55
CORE, CLADDING = 3.476, 1.444
# The weakest mode falls by 12 nepers on its way to this conducting box.
BOX = 16.0


def indices(order, levels):
    core = occ.MoveTo(-WIDTH / 2, -HEIGHT / 2).Rectangle(WIDTH, HEIGHT).Face()
    box = occ.MoveTo(-BOX / 2, -BOX / 2).Rectangle(BOX, BOX).Face()
    box.edges.name = "box"
    core.faces.name, core.faces.maxh, core.vertices.hpref = "core", 0.1, 1
    shape = occ.Glue([box - core, core])
    mesh = ng.Mesh(occ.OCCGeometry(shape, dim=2).GenerateMesh(maxh=2, grading=0.5))
    mesh.RefineHP(levels, factor=0.2)
    across = ng.HCurl(mesh, order=order, complex=True, dirichlet="box")
    space = across * ng.H1(mesh, order=order + 1, complex=True, dirichlet="box")
    (e, z), (f, w) = space.TnT()
    k = math.tau / WAVELENGTH
    square = k * k * mesh.MaterialCF({"core": CORE**2}, default=CLADDING**2)
    # With E_z = jβz the eigenvalue is β² (Lee, Sun and Cendes, IEEE Trans. MTT 39, 1262, 1991).
    left = ng.BilinearForm(space)
    left += (square * e * f - ng.curl(e) * ng.curl(f)) * ng.dx
    right = ng.BilinearForm(space)
    right += ((e + ng.grad(z)) * (f + ng.grad(w)) - square * z * w) * ng.dx
    left.Assemble()
    right.Assemble()
    found = []
    for guess in (2.4, 1.8, 1.5):
        shifted = left.mat.CreateMatrix()
        shifted.AsVector().data = left.mat.AsVector() - (k * guess) ** 2 * right.mat.AsVector()
        step = shifted.Inverse(space.FreeDofs(), inverse="umfpack") @ right.mat
        mode = left.mat.CreateColVector()
        mode.FV().NumPy()[:] = np.random.default_rng(0).normal(size=space.ndof)
        for _ in range(40):
            following = (step * mode).Evaluate()
            mode.data = (1 / ng.Norm(following)) * following
        gain = np.vdot(mode.FV().NumPy(), (step * mode).Evaluate().FV().NumPy())
        found.append(math.sqrt((k * guess) ** 2 + (1 / gain).real) / k)
    return found


if __name__ == "__main__":
    for mesh in ((5, 4), (7, 6)):
        print(mesh, indices(*mesh))
