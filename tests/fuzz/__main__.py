"""Fuzz one target with atheris: `python -m tests.fuzz NAME FOLDER [-max_total_time=SECONDS]`.

FOLDER keeps the inputs that reach new code, and those that fail.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["harvester", "mapping", "scheduler", "stook", "store"]):
    from tests.fuzz.targets import SEEDS, TARGETS

name, folder, *options = sys.argv[1:]
(inputs := Path(folder) / name).mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(SEEDS[TARGETS[name]]):
    (inputs / f"seed-{number}").write_bytes(seed)
atheris.Setup([name, str(inputs), f"-artifact_prefix={inputs}-", "-timeout=10", *options], TARGETS[name])
atheris.Fuzz()
