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
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_reference_pages_are_current():
    for name, text in GENERATE["pages"]().items():
        assert (ROOT / "docs/reference" / name).read_text("utf-8") == text, "run `make docs`"
    assert all(command.help and all(p.help for p in command.params) for _, command in GENERATE["commands"]())


def str_of(page):
    return str(page.relative_to(ROOT))


def checked(command):
    """A command must succeed, unless its comment names another exit status."""
    command, _, status = command.partition("  # exits with ")
    return f"status=0; {command} || status=$?; test $status = {status}" if status else command


def run(script, folder):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text("utf-8")], ids=str_of
)
def test_the_commands_shown_run_and_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    steps = [
        step.strip().split("\n")
        for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        for step in block.split("$ ")[1:]
    ]
    outputs = run("\necho @@@\n".join(checked(step[0]) for step in steps), tmp_path).split("@@@")
    for (command, *shown), output in zip(steps, outputs, strict=True):
        assert all(line.strip() in output for line in shown), (command, output)


def test_the_demo_and_its_next_steps(tmp_path):
    output = run("stook demo", tmp_path)
    assert "EUROPEANA LAYER" in output and "Erntemond" in output
    mend = output.partition("record is dirty")[2]
    assert "type.missing" in mend and "1 valid, 0 invalid" in mend and "derived from “wasrol”" in mend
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


@pytest.mark.parametrize("page", PAGES, ids=str_of)
def test_links_and_named_commands_exist(page):
    text, commands = page.read_text("utf-8"), {name for name, _ in GENERATE["commands"]()}
    assert all(
        (page.parent / target.partition("#")[0]).exists() for target in re.findall(r"\]\(([^):]+)\)", text)
    )
    for named in re.findall(r"`(stook [a-z][\w-]*(?: [a-z]+)?)", text):
        assert named in commands or named.rpartition(" ")[0] in commands, named


def test_the_files_that_pages_quote_are_the_examples():
    for page, example in (("rights", "reserved"), ("production", "stook")):
        quoted = (ROOT / f"docs/examples/{example}.toml").read_text("utf-8")
        assert f"```toml\n{quoted}```" in (ROOT / f"docs/guides/{page}.md").read_text("utf-8")


def test_no_row_of_a_table_is_broken():
    for page in PAGES:
        prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
        assert [row for row in prose.splitlines() if row.startswith("|") and not row.endswith("|")] == [], (
            page
        )


def test_the_script_makes_every_picture_that_a_page_shows(tmp_path):
    pytest.importorskip("playwright", reason="Playwright is not installed")
    if not (shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("there is no Chromium on the path")
    run(f"python {ROOT}/docs/screenshots.py .", tmp_path)
    shown = {name for page in PAGES for name in re.findall(r"images/([\w-]+\.png)", page.read_text("utf-8"))}
    assert shown == {file.name for file in tmp_path.glob("*.png")} and len(shown) > 5
