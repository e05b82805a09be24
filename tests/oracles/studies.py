"""Prints the independent numbers in docs/worked-studies.md. It needs what solve.py does."""

import general
import mpmath
from scene import C0, Scene


def body(material, **shape):
    return {"shape": shape, "material": material}


def converged(scenario, read):
    """The value on two meshes, whose common digits are known."""
    meshes = ((8, 8), (10, 11))
    return [read(general.Model(Scene(scenario), *mesh).solve()) for mesh in meshes]


def wing():
    half = {"type": "sector", "start_deg": 90, "sweep_deg": 180}
    absorber = {"eps": 7, "eps_loss": 2, "mu": 1.5, "mu_loss": 1}
    bodies = [
        body("pec", **half, radius=12),
        body("pec", type="polygon", points=[[0, -12], [50, -12], [150, 0], [50, 12], [0, 12]]),
        body(absorber, **half, radius=14, inner_radius=12),
    ]
    scenario = {"unit": "mm", "frequency_hz": 10e9, "bodies": bodies}
    return converged(scenario, lambda result: 1e3 * result["rcs_m"][180 // 3])


def nanowire():
    # Green's table of silicon has a row at 600 nm.
    wire = body({"n": 3.94, "k": 0.019934}, type="rectangle", width=80, height=40, center=[0, 20])
    scenario = {
        "unit": "nm",
        "wavelength": 600,
        "source": {"direction_deg": 270},
        "ground": {"y": 0, "material": {"n": 1.5}},
        "bodies": [wire],
    }
    return converged(scenario, lambda result: 1e9 * result["scattering_width_m"])


def microdisk(order, guess, radius=1e-6, index=2):
    """The frequency in THz and the Q of a TM mode, from the root of its Bessel equation."""

    def mismatch(x):
        inside = mpmath.besselj(order, index * x, derivative=1) / mpmath.besselj(order, index * x)
        return index * inside - mpmath.hankel2(order - 1, x) / mpmath.hankel2(order, x) + order / x

    root = complex(mpmath.findroot(mismatch, mpmath.mpc(guess, 0.001)))
    return root.real * C0 / (2e12 * float(mpmath.pi) * radius), root.real / (2 * root.imag)


if __name__ == "__main__":
    print("Microdisk, THz and Q:", microdisk(9, 5.98), microdisk(10, 6.54), microdisk(11, 7.1))
    print("Nanowire, scattering width in nm:", nanowire())
    print("Wing, nose-on echo width in mm:", wing())
