"""How the package shares a process with other Python code."""

import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import nacre
import pytest
from conftest import reference, relative_error
from nacre import _native

# It would take hours, so only an interruption ends it.
ENDLESS = nacre.Scenario(
    [nacre.body(nacre.rectangle(3, 2), nacre.material(4))],
    wavelength=1,
    tolerance=1e-8,
    studies={
        "map": {
            "frequencies_hz": {"from": 2e8, "to": 4e8, "count": 100_000},
            "angles_deg": {"from": 0, "to": 0, "count": 1},
        }
    },
)


def assert_solves(solver: nacre.Solver) -> None:
    case = reference("paper/paper-cable-tm")
    result = solver.solve(case["scenario"], range(0, 360, 3))
    assert relative_error(result.rcs_m, case["expected"]["rcs_m"]) < 1e-4


def test_another_thread_runs_meanwhile_and_ctrl_c_interrupts() -> None:
    solver = nacre.Solver()
    # The timer's thread could not run if the study held the GIL.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        solver.frequency_map(ENDLESS)
    signal.signal(signal.SIGINT, handler)
    assert_solves(solver)


def test_a_panic_is_an_exception() -> None:
    with pytest.raises(nacre.InternalError, match="provoked"):
        _native.provoke_panic()
    assert_solves(nacre.Solver())


def test_threads_may_share_a_solver() -> None:
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(assert_solves, [nacre.Solver()] * 6))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_solve(wire: nacre.Scenario) -> None:
    own = nacre.solve(wire)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        pool.submit(assert_solves, nacre.Solver()).result()
        assert pool.submit(nacre.solve, wire).result().rcs_m == pytest.approx(own.rcs_m)
