import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import nacre
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]

# Other processes must import the package that these tests do.
os.environ["PYTHONPATH"] = str(Path(nacre.__file__).parents[1])


def reference(name: str) -> Any:
    """A scenario with its independent answer, such as `paper/paper-cable-tm`."""
    return json.loads((ROOT / f"tests/references/{name}.json").read_text("utf-8"))


def relative_error(values: Any, expected: Any) -> float:
    return float(np.linalg.norm(np.subtract(values, expected)) / np.linalg.norm(expected))


def command_line(*arguments: object, given: str = "") -> subprocess.CompletedProcess[str]:
    words = [sys.executable, "-m", "nacre", *map(str, arguments)]
    return subprocess.run(words, input=given, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture
def wire() -> nacre.Scenario:
    core = nacre.body(nacre.circle(0.3), "pec", "core")
    coat = nacre.body(nacre.coat("core", 0.1), nacre.material(4 - 1j), "coat")
    return nacre.Scenario([core, coat], wavelength=1, tolerance=1e-8, name="Wire")
