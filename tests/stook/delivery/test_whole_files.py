import os
import subprocess
import sys

import pytest

from stook.delivery.outputs import write_documents

KILLED_EXPORT = """
import os, sys
from stook.delivery.outputs import write_documents
if sys.argv[2] == "named":
    vars(os).pop("O_TMPFILE", None)
def documents():
    yield from [("s/a", "<a/>"), ("s/b", "<b/>"), ("s/c", "<c/>")]
    os.kill(os.getpid(), 9)
write_documents(documents(), "edm", sys.argv[1])
"""


def kill_an_export(path, files):
    assert subprocess.run([sys.executable, "-c", KILLED_EXPORT, path, files]).returncode == -9


@pytest.mark.skipif(not hasattr(os, "O_TMPFILE"), reason="files cannot be nameless here")
def test_a_killed_export_leaves_the_earlier_file_and_nothing_else(tmp_path):
    (tmp_path / "out.zip").write_text("earlier")
    kill_an_export(tmp_path / "out.zip", "nameless")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"out.zip": "earlier"}


def test_the_next_export_clears_what_a_killed_one_left_but_not_a_running_ones(tmp_path):
    kill_an_export(tmp_path / "out.xml", "named")
    running = tmp_path / f".other.xml.{os.getppid()}.partial"
    running.touch()
    assert len(list(tmp_path.iterdir())) == 2
    write_documents([("s/a", "<a/>")], "edm", str(tmp_path / "out.xml"))
    assert set(tmp_path.iterdir()) == {tmp_path / "out.xml", running}
