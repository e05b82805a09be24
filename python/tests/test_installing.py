"""Installing as a user does, outside the checkout. Only what is committed is installed."""

import subprocess
import sys
import venv
from pathlib import Path

import pytest
from conftest import ROOT
from test_manual import run


@pytest.mark.slow
def test_a_new_environment_installs_from_git_and_runs_the_readme(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.delenv("PYTHONPATH")
    venv.create(tmp_path / "new", with_pip=True)
    programs = tmp_path / "new" / ("Scripts" if sys.platform == "win32" else "bin")
    subprocess.run([programs / "pip", "install", f"git+{ROOT.as_uri()}"], check=True)
    run(programs / "python", (ROOT / "README.md").read_text("utf-8"), tmp_path)
    words = [str(programs / "nacre"), "solve", str(ROOT / "static/examples/paper-cable.json")]
    assert b"Backscatter" in subprocess.check_output(words, cwd=tmp_path)
