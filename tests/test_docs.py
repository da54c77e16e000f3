import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.installation import ROOT

GENERATE = runpy.run_path(str(ROOT / "docs/generate.py"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_reference_pages_are_current():
    for name, text in GENERATE["pages"]().items():
        assert (ROOT / "docs/reference" / name).read_text("utf-8") == text, "run `make docs`"
    assert all(command.help and all(p.help for p in command.params) for _, command in GENERATE["commands"]())


def run(script, folder):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_the_commands_shown_run_and_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    steps = [
        step.strip().split("\n")
        for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        for step in block.split("$ ")[1:]
    ]
    outputs = run("; echo @@@\n".join(step[0] for step in steps), tmp_path).split("@@@")
    for (command, *shown), output in zip(steps, outputs, strict=True):
        assert all(line.strip() in output for line in shown), (command, output)


def test_the_demo_and_its_next_steps(tmp_path):
    output = run("stook demo", tmp_path)
    assert "EUROPEANA LAYER" in output and "Erntemond" in output
    steps = output.partition("look around:")[2].partition("stook demo --serve")[0]
    assert "A - E" in run(steps, tmp_path) and (tmp_path / "museum.zip").exists()


def test_the_python_example(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)
    exec(
        re.search(r"```python\n(.*?)```", (ROOT / "docs/reference/python.md").read_text("utf-8"), re.DOTALL)[
            1
        ]
    )
    assert (tmp_path / "stook.db").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_commands_exist(page):
    text, commands = page.read_text("utf-8"), {name for name, _ in GENERATE["commands"]()}
    assert all(
        (page.parent / target.partition("#")[0]).exists() for target in re.findall(r"\]\(([^):]+)\)", text)
    )
    for named in re.findall(r"`(stook [a-z][\w-]*(?: [a-z]+)?)", text):
        assert named in commands or named.rpartition(" ")[0] in commands, named
