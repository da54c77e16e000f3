"""Time whole processes, and start the servers that they talk to."""

import json
import os
import resource
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from typing import NamedTuple

import psutil

STOOK = [sys.executable, "-m", "stook"]


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float  # of the process and its children, which varies less than the clock's time
    megabytes: float  # the peak of the process and its children together
    output: str


def _cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: list[str], **settings: str) -> Timing:
    started, cpu_before, peak = time.perf_counter(), _cpu_seconds_of_children(), 0
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment(**settings))
    while True:
        try:
            output = process.communicate(timeout=0.25)[0]
            break
        except subprocess.TimeoutExpired:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                peak = max(peak, sum(p.memory_info().rss for p in (parent, *parent.children())))
    if process.returncode:
        raise SystemExit(f"{command} ended with status {process.returncode}")
    return Timing(time.perf_counter() - started, _cpu_seconds_of_children() - cpu_before, peak / 1e6, output)


def environment(**settings: str) -> dict[str, str]:
    """With bytecode, as an installed Stook and its rivals have it."""
    left_out = ("STOOK_", "PYTHONDONTWRITEBYTECODE")
    own = {name: value for name, value in os.environ.items() if not name.startswith(left_out)}
    return (
        own
        | {"STOOK_AGGREGATOR": "Bench"}
        | {f"STOOK_{name.upper()}": str(value) for name, value in settings.items()}
    )


@contextmanager
def repository(prefix: str, count: int):
    """Yields its address and the average size of a record."""
    with subprocess.Popen(
        [sys.executable, "-m", "benchmarks.repository", prefix, str(count)], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            port, size = process.stdout.readline().split()
            yield f"http://127.0.0.1:{port}", float(size)
        finally:
            process.kill()


@contextmanager
def served(db: str):
    command = [*STOOK, "serve", "--port", "0", "--no-scheduler"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, env=environment(db=db, admin_token="bench")
    ) as process:
        try:
            yield json.loads(process.stderr.readline())["url"]
        finally:
            process.terminate()
