"""Times the peers for `cargo xtask bench`, each at its cheapest setting that meets the accuracy.

Prints each job's time, error and setting as JSON.
"""

import json
import math
import statistics
import time
from pathlib import Path

import fem
import general
import numpy as np
import pysie2d
import treams
from scene import Scene
from solve import efficiencies

REFERENCES = Path(__file__).parent.parent / "references"
RUNS = 5


def pattern_of(result):
    return efficiencies(result) if "diffraction" in result else result["rcs_m"]


def cheapest(name, accuracy, settings, pattern):
    case = json.loads((REFERENCES / f"{name}.json").read_text())
    scene, exact = Scene(case["scenario"]), pattern_of(case["expected"])
    # Efficiencies are already relative to the incident power.
    size = 1 if scene.period else math.hypot(*exact)
    for setting in settings:
        error = math.dist(pattern(scene, setting), exact) / size
        if error <= accuracy:
            times = []
            for _ in range(RUNS):
                start = time.perf_counter()
                pattern(scene, setting)
                times.append(time.perf_counter() - start)
            return {"seconds": statistics.median(times), "error": error, "setting": setting}
    raise SystemExit(f"No setting solves {name} to {accuracy}; the last error was {error}")


def by_elements(scene, setting):
    return fem.solve(scene, *setting)["rcs_m"]


def by_layered_elements(scene, setting):
    return pattern_of(general.Model(scene, *setting).solve())


def by_treams(scene, top):
    radii = [body["shape"]["radius"] for body in scene.bodies]
    media = [
        complex(body["material"]["eps"], body["material"]["eps_loss"]) for body in scene.bodies
    ]
    matrix = np.asarray(treams.TMatrixC.cylinder(0, top, scene.k0, radii, [*media, 1]))
    # TM is the sum of the two helicities of each mode.
    modes = np.diag(matrix)[::2] + np.diag(matrix, 1)[::2]
    turns = np.exp(1j * np.outer(np.radians(range(0, 360, 3)), range(-top, top + 1)))
    return 4 / scene.k0 * abs(turns @ modes) ** 2


def by_pysie2d(scene, points):
    (body,) = scene.bodies
    along, across = body["shape"]["radii"]
    outline = pysie2d.Geometry.gielis(1, points, a=along, b=across)
    material = pysie2d.Material(math.sqrt(body["material"]["eps"]), pol=2)
    # Its wave runs along −z, so its angles from −180° are ours from 0°.
    amplitude, _ = (
        pysie2d.BIESolver(outline, material).scatter(2 * math.pi / scene.k0).far_field(121)
    )
    return abs(amplitude[:120]) ** 2 / (4 * scene.k0)


if __name__ == "__main__":
    meshes = [(order, levels) for order in range(3, 9) for levels in range(1, order - 1)]
    # Conducting corners in TE need more levels of grading than the cable's do in TM.
    graded = [(order, levels) for order in range(3, 10) for levels in range(1, order + 2)]
    figures = {
        "cable_1e3": cheapest("paper/paper-cable-tm", 1e-3, meshes, by_elements),
        "cable_1e6": cheapest("paper/paper-cable-tm", 1e-6, meshes[6:], by_elements),
        "coats": cheapest("speed/ten-coats-tm", 1e-6, range(10, 60), by_treams),
        "ellipse": cheapest("speed/ellipse-tm", 1e-6, range(40, 400, 4), by_pysie2d),
    }
    for key, name in [("shard", "speed/shard-te"), ("coated", "speed/coated-shard-te")]:
        for digits in (3, 6):
            figures[f"{key}_1e{digits}"] = cheapest(name, 10**-digits, graded, by_elements)
    for key, name in [
        ("bar", "ground/gold-bar-on-glass-te"),
        ("lamellae", "rows/metal-lamellae-te"),
    ]:
        figures[f"{key}_1e4"] = cheapest(name, 1e-4, graded, by_layered_elements)
    print(json.dumps(figures))
