"""Times calls from Python for `cargo xtask bench`, and prints each median as JSON."""

import json
import statistics
import timeit
from pathlib import Path

import nacre
import numpy as np

RUNS = 5001
REFERENCE = Path(__file__).parents[1] / "tests/references/speed/ten-coats-tm.json"


def measured(scenario: dict[str, object], angles: object = None) -> dict[str, float]:
    names = {"nacre": nacre, "scenario": scenario, "angles": angles}
    times = timeit.repeat("nacre.solve(scenario, angles)", number=1, repeat=RUNS, globals=names)
    return {"seconds": statistics.median(times)}


if __name__ == "__main__":
    coats = json.loads(REFERENCE.read_text())["scenario"] | {"solver": {"tolerance": 1e-6}}
    figures = {
        "coats": measured(coats, np.arange(0.0, 360.0, 3.0)),
        "empty": measured({"wavelength": 1, "bodies": []}),
    }
    print(json.dumps(figures))
