"""Times large scenes, oblique waves and beams for `cargo xtask bench large`, and plots the scaling.

    python large.py NACRE PLOT [WORD...]

Each figure is that of a whole process at a tolerance of 1e-4, on one thread unless it says two.
With words, only the parts whose names they are will run.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import general
import rods
from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from scene import Scene

REFERENCES = Path(__file__).parent.parent / "references"
TOLERANCE = 1e-4
# A job is run this often, or as often as starts within so many seconds. Its median counts.
RUNS, PATIENCE = 9, 10.0
# Those of the references.
ANGLES = ["--angles", "0:357:120"]
METER = """
import os, sys, time
start = time.perf_counter()
usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)[2]
print(time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
"""

Json = dict[str, Any]


@dataclass
class Run:
    seconds: float
    megabytes: float
    pattern: list[float]


def run_once(scenario: Json, command: Sequence[str], threads: int) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(scenario, file)
        file.flush()
        # A child's peak memory starts from its parent's, so a bare interpreter stands between.
        done = subprocess.run(
            [sys.executable, "-S", "-c", METER, sys.argv[1], *command, file.name, "--json"],
            capture_output=True,
            check=True,
            env={**os.environ, "RAYON_NUM_THREADS": str(threads)},
        )
    result = json.loads(done.stdout)
    seconds, kilobytes = map(float, done.stderr.split()[-2:])
    # A tighter solve need only be good enough to check one at the tolerance.
    if result["error_estimate"] > TOLERANCE:
        raise SystemExit(f"A scene did not converge: {result.get('warnings')}")
    return Run(seconds, kilobytes * 1024 / 1e6, result["rcs_m"])


def run(scenario: Json, command: Sequence[str] = ("solve", *ANGLES), threads: int = 1) -> Run:
    runs: list[Run] = []
    while len(runs) < RUNS and sum(it.seconds for it in runs) < PATIENCE:
        runs.append(run_once({**scenario, "solver": {"tolerance": TOLERANCE}}, command, threads))
    return sorted(runs, key=lambda it: it.seconds)[(len(runs) - 1) // 2]


def tighter(scenario: Json, command: Sequence[str] = ("solve", *ANGLES)) -> list[float]:
    return run_once({**scenario, "solver": {"tolerance": TOLERANCE / 10}}, command, 2).pattern


def error(pattern: Sequence[float], exact: Sequence[float]) -> float:
    return math.dist(pattern, exact) / math.hypot(*exact)


def report(name: str, done: Run, exact: Sequence[float]) -> Run:
    size = error(done.pattern, exact)
    print(f"| {name} | {done.seconds:.3g} s | {done.megabytes:.0f} MB | {size:.0e} |", flush=True)
    return done


def reference(name: str) -> tuple[Json, list[float]]:
    case = json.loads((REFERENCES / f"{name}.json").read_text())
    return case["scenario"], case["expected"]["rcs_m"]


def report_peer(
    name: str, solve: Callable[[int], Json], orders: range, exact: Sequence[float]
) -> None:
    """The peer at the lowest order that meets the tolerance."""
    for order in orders:
        size = error(solve(order)["rcs_m"], exact)
        if size <= TOLERANCE:
            # The second run is warm, as ours are.
            start = time.perf_counter()
            solve(order)
            seconds = time.perf_counter() - start
            print(f"| {name} at order {order} | {seconds:.3g} s | | {size:.0e} |", flush=True)
            return
    raise SystemExit(f"{name} does not meet the tolerance")


def body(shape: Json, material: Json | str) -> Json:
    return {"shape": shape, "material": material}


def lit(*bodies: Json) -> Json:
    source = {"type": "plane_wave", "direction_deg": 20}
    return {"wavelength": 1, "polarization": "TE", "source": source, "bodies": bodies}


def coated_wing(length: float) -> Json:
    """The references' wing at another length, with a coat as thick as theirs."""
    core, coat = reference("large/coated-wing-20-te")[0]["bodies"]
    points = [[x * length / 20, y * length / 20] for x, y in core["shape"]["points"]]
    shape = {"type": "coat", "of": "wing", "thickness": 0.08, "corners": "mitre"}
    wing = {"name": "wing", **body({"type": "polygon", "points": points}, "pec")}
    return lit(wing, body(shape, coat["material"]))


def wing() -> None:
    scenario, exact = reference("large/coated-wing-67-te")
    report("`coated-wing-67-te`", run(scenario), exact)
    report("The same on two threads", run(scenario, threads=2), exact)
    scene = Scene(scenario)
    report_peer("NGSolve", lambda it: general.Model(scene, it, 3).solve(), range(4, 9), exact)
    for name, angles in [("One aspect", "200"), ("3,600 aspects", "0:359.9:3600")]:
        command = ["monostatic", "--angles", angles]
        report(name, run(scenario, command), tighter(scenario, command))


def crowd() -> None:
    scenario, exact = reference("large/rods-400-tm")
    report("`rods-400-tm`", run(scenario), exact)
    report_peer("Dense multipoles", lambda it: rods.solve(Scene(scenario), it), range(2, 9), exact)


def giants() -> None:
    def rod(index: int) -> Json:
        center = [0.7 * (index % 45) + 0.05 * math.sin(3 * index), 0.7 * (index // 45)]
        radius = 0.12 + 0.03 * math.sin(index)
        return body({"type": "circle", "center": center, "radius": radius}, {"eps": 4})

    turns = [math.tau * index / 2000 for index in range(2000)]
    points = [[2 * (1 + 0.1 * math.cos(3 * it)) * math.cos(it), 2 * math.sin(it)] for it in turns]
    for name, scenario in [
        ("A polygon of 2,000 sides", lit(body({"type": "polygon", "points": points}, {"eps": 4}))),
        ("2,000 rods", lit(*map(rod, range(2000)))),
        ("A conducting wing 1,000 λ long", lit(coated_wing(1000)["bodies"][0])),
    ]:
        report(name, run(scenario), tighter(scenario))


def scaling() -> None:
    lengths = [5, 10, 20, 50, 100]
    scenes = [coated_wing(length) for length in lengths]
    runs = [
        report(f"A coated wing {length} λ long", run(scene), tighter(scene))
        for length, scene in zip(lengths, scenes, strict=True)
    ]
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "nacre"})
    figure = Figure(figsize=(7, 2.8), layout="constrained")
    curves = {"Time (s)": "seconds", "Memory (MB)": "megabytes"}
    for axes, (label, field) in zip(figure.subplots(1, 2), curves.items(), strict=True):
        axes.loglog(lengths, [getattr(it, field) for it in runs], "o-", color="#0b7285")
        axes.set(xlabel="Length of the coated wing (λ)", ylabel=label)
        axes.set_xticks(lengths, map(str, lengths))
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.savefig(sys.argv[2], metadata={"Date": None, "Creator": None})


def waves() -> None:
    for name in ["paper/paper-cable-tm", "surfaces/impedance-wedge-te", "speed/coated-shard-te"]:
        level, exact = reference(name)
        report(f"`{Path(name).name}`", run(level), exact)
        waist = 2 * math.tau / Scene(level).k0
        beam = {**level.get("source", {}), "type": "gaussian_beam", "waist": waist}
        for words, change in [("At 40°", {"elevation_deg": 40}), ("In a beam", {"source": beam})]:
            report(words, run(level | change), tighter(level | change))


if __name__ == "__main__":
    print("| Work | Time | Memory | Error |\n|---|---|---|---|")
    for part in (waves, wing, crowd, scaling, giants):
        if part.__name__ in (sys.argv[3:] or [part.__name__]):
            part()
