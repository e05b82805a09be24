"""Twelve seeded design problems with several valleys each, and their optima by brute force.

Every scene is a rod with two coats, so the series gives the quantity on a whole grid at once. The
best of the grid's local minima are then polished. Writes tests/designs/NN.json.
"""

import json
from pathlib import Path

import numpy as np
from scipy import ndimage, optimize, special

FOLDER = Path(__file__).parent.parent / "designs"
SPEED_OF_LIGHT = 299_792_458
ORDERS = np.arange(11)
CORE_RADIUS = 0.2
# The grid's points along each axis, for each number of variables.
GRID = {2: 70, 3: 22, 4: 11}
POLISHED = 12
# A problem needs this many valleys, and no null, whose depth would have no 1% to come within.
FEWEST_VALLEYS = 4
LEAST_WIDTH = 1e-3
# Each variable's path, its range, and its value where it does not vary.
NUMBERS = [
    ("bodies[1].shape.radius", 0.22, 0.45, 0.33),
    ("bodies[2].shape.radius", 0.47, 0.8, 0.6),
    ("bodies[1].material.eps", 1.0, 12.0, 6.0),
    ("bodies[2].material.eps", 1.0, 12.0, 3.0),
]
GOALS = [
    ("minimize", "backscatter"),
    ("maximize", "absorption"),
    ("minimize", "scattering"),
    ("maximize", "backscatter"),
]


def bessels(z: np.ndarray) -> list[np.ndarray]:
    """J, J', H2 and H2' of each order, along a last axis."""
    parts, z = [], z[..., None]
    for function in (special.jv, special.hankel2):
        values = function(np.arange(len(ORDERS) + 1), z)
        parts += [values[..., :-1], ORDERS / z * values[..., :-1] - values[..., 1:]]
    return parts


def width(numbers: np.ndarray, loss: float, tm: bool, k0: float, quantity: str) -> np.ndarray:
    """The core is a conductor. `numbers` has those of NUMBERS along its first axis."""
    inner, (u, q) = np.full_like(numbers[0], CORE_RADIUS), (0, 1) if tm else (1, 0)
    shells = [(numbers[0], numbers[2] - 1j * loss), (numbers[1], numbers[3] - 1j * loss)]
    for radius, eps in [*shells, (None, np.ones_like(inner) + 0j)]:
        k = k0 * np.sqrt(eps)
        b = (k if tm else k / eps)[..., None]
        j, dj, h, dh = bessels(k * inner)
        ratio = -(q * j - u * b * dj) / (q * h - u * b * dh)
        if radius is not None:
            j, dj, h, dh = bessels(k * radius)
            u, q, inner = j + ratio * h, b * (dj + ratio * dh), radius
    weights = np.where(ORDERS > 0, 2, 1)
    terms = {
        "backscatter": abs(ratio @ (weights * (-1) ** ORDERS)) ** 2,
        "scattering": abs(ratio) ** 2 @ weights,
        "absorption": -(abs(ratio) ** 2 + ratio.real) @ weights,
    }
    return 4 / k0 * terms[quantity]


def problem(index: int, random: np.random.Generator) -> dict | None:
    (goal, quantity), count = GOALS[index % 4], 2 + index // 4
    varied = sorted(random.choice(len(NUMBERS), count, replace=False))
    loss, tm = round(random.uniform(0.1, 0.4), 2), bool(random.integers(2))
    sign, has_band, is_worst = (
        1 if goal == "minimize" else -1,
        index % 4 == 0 or index % 3 == 2,
        index % 8 in (0, 2, 5),
    )
    shares = [0.9, 1, 1.1] if has_band else [1]

    def cost(point: np.ndarray) -> np.ndarray:
        numbers = np.array([np.full_like(point[0], it[3]) for it in NUMBERS])
        numbers[varied] = point
        costs = [sign * width(numbers, loss, tm, 2 * np.pi * it, quantity) for it in shares]
        return np.max(costs, axis=0) if is_worst else np.mean(costs, axis=0)

    bounds = [NUMBERS[it][1:3] for it in varied]
    grid = np.array(np.meshgrid(*(np.linspace(*it, GRID[count]) for it in bounds), indexing="ij"))
    costs = cost(grid)
    is_valley = costs == ndimage.minimum_filter(costs, size=3, mode="nearest")
    starts = grid[:, is_valley].T[np.argsort(costs[is_valley])][:POLISHED]
    options = {"xatol": 1e-5, "fatol": 1e-8, "maxfev": 600}
    ends = [
        optimize.minimize(cost, it, method="Nelder-Mead", bounds=bounds, options=options)
        for it in starts
    ]
    best = min(ends, key=lambda it: it.fun)
    if is_valley.sum() < FEWEST_VALLEYS or abs(best.fun) < LEAST_WIDTH:
        return None
    design = {
        "variables": [
            dict(zip(("parameter", "min", "max"), NUMBERS[it], strict=False)) for it in varied
        ],
        "goal": goal,
        "quantity": quantity,
    }
    if has_band:
        design["band_hz"] = {"from": 0.9 * SPEED_OF_LIGHT, "to": 1.1 * SPEED_OF_LIGHT, "count": 3}
        design["worst_case"] = is_worst
    materials = ["pec", *({"eps": it[3], "eps_loss": loss} for it in NUMBERS[2:])]
    radii = [CORE_RADIUS, NUMBERS[0][3], NUMBERS[1][3]]
    bodies = [
        {"shape": {"type": "circle", "radius": radius}, "material": material}
        for radius, material in zip(radii, materials, strict=True)
    ]
    return {
        "scenario": {
            "wavelength": 1,
            "polarization": "TM" if tm else "TE",
            "bodies": bodies,
            "studies": {"design": design},
        },
        "expected": {
            "objective_m": sign * best.fun,
            "values": list(best.x),
            "valleys": int(is_valley.sum()),
        },
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for number in range(12):
        generator = np.random.default_rng(number)
        while (case := problem(number, generator)) is None:
            pass
        (FOLDER / f"{number + 1:02}.json").write_text(json.dumps(case) + "\n")
