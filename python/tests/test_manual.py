"""The snippets and commands in the documents run, and print what the documents say."""

import re
import subprocess
import sys
from pathlib import Path

import nacre
import pytest
from conftest import ROOT


def blocks(text: str, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def output(folder: Path, *words: str) -> str:
    done = subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0 and not re.search("NacreWarning|warning:", done.stderr), done.stderr
    return done.stdout


def run(python: str | Path, text: str, folder: Path, ending: str = "") -> str:
    """Runs a text's blocks of Python as one script. Its `text` blocks are the output."""
    (folder / "script.py").write_text("".join(blocks(text, "python")) + ending, "utf-8")
    printed = output(folder, str(python), "-X", "utf8", "script.py")
    assert printed == "".join(blocks(text, "text"))
    return printed


def sections(page: str) -> list[str]:
    return re.split(r"^## ", (ROOT / page).read_text("utf-8"), flags=re.MULTILINE)


SNIPPETS = [
    pytest.param(section, id=f"{page}: {section.splitlines()[0]}")
    for page in ("README.md", "docs/python.md")
    for section in sections(page)
    if blocks(section, "python")
]


@pytest.mark.parametrize("section", SNIPPETS)
def test_a_section_runs(section: str, tmp_path: Path) -> None:
    run(sys.executable, section, tmp_path)


@pytest.mark.parametrize(
    "study", sections("docs/worked-studies.md")[1:], ids=lambda text: text.splitlines()[0]
)
def test_a_worked_study_gives_its_number_its_figure_and_its_link(
    study: str, tmp_path: Path
) -> None:
    name = re.findall(r"\]\((\w+)\.svg\)", study)[0]
    scenario = tmp_path / f"{name}.json"
    if blocks(study, "python"):
        ending = f"Path('{scenario.name}').write_text(sweep.scenario.to_json())"
        printed = run(sys.executable, study, tmp_path, ending)
    else:
        scenario.write_text(blocks(study, "json")[0], "utf-8")
        script = 'nacre() { "$0" -m nacre "$@"; }\n' + blocks(study, "sh")[0]
        printed = output(tmp_path, "sh", "-ec", script, sys.executable)

    independent = re.findall(r"\*\*([\d.]+)\*\*", study)
    assert independent and all(number in printed for number in independent), printed
    assert (tmp_path / f"{name}.svg").exists()
    page = (ROOT / "docs/worked-studies.md").read_text("utf-8")
    link = re.findall(rf"^\[{name}\]: (.*)", page, re.MULTILINE)[0]
    assert nacre.Scenario.load(link) == nacre.Scenario.load(scenario), nacre.Scenario.load(
        scenario
    ).link()
