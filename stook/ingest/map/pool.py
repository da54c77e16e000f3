"""Map in this process at first, and in worker processes once a run turns out to be large.

The workers hang on plain pipes, so they end as soon as this process does. With loky's pool, ingest was as
fast, but its two workers and two helper processes all outlived a run that got SIGKILL. A watchdog thread can
end them, but loky then writes warnings into the log, and its helpers take 37 MB more. The pool of
concurrent.futures is no choice, because its workers would run the caller's main script again.
"""

import os
import subprocess
import sys
import threading
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Final

from stook.ingest.map.mapper import Mapper
from stook.ingest.map.tasks import Task
from stook.ingest.map.worker import receive, send
from stook.installation.errors import StookError
from store.packed import PackedRecord

# Below this much XML, starting the workers takes longer than they save.
WORTH_A_POOL: Final = 3 * 2**20
# The packed records that some tasks will give, in the order of the tasks.
Mapping = Future[list[PackedRecord]]
# All runs of a process share this, so that eight at once do not start eight pools.
_pools: Final = threading.BoundedSemaphore(2)


class Pool:
    def __init__(self, mapper: Mapper, location: str, workers: int) -> None:
        self.mapper = mapper
        self.location = location
        self.workers = workers
        self._bytes_mapped = 0
        self._ready = threading.Event()
        self._jobs: SimpleQueue[tuple[list[Task], Mapping] | None] = SimpleQueue()
        self._processes: list[subprocess.Popen[bytes]] = []

    def submit(self, tasks: list[Task]) -> Mapping:
        """Until a worker is ready, the tasks are done at once, in this process.

        So is a large record, since its items would be in memory thrice on their way through a pipe.
        """
        result: Mapping = Future()
        if tasks and self._ready.is_set() and not any(task.is_large for task in tasks):
            self._jobs.put((tasks, result))
            return result
        if tasks and self._wants_workers() and _pools.acquire(blocking=False):
            self._start()
        self._bytes_mapped += sum(len(task.content) for task in tasks)
        result.set_result(self.mapper.all_packed(tasks))
        return result

    def _wants_workers(self) -> bool:
        return self.workers > 0 and not self._processes and self._bytes_mapped > WORTH_A_POOL

    def _start(self) -> None:
        command = [sys.executable, "-P", "-m", "stook.ingest.map.worker"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        for _ in range(self.workers):
            process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
            )
            self._processes.append(process)
            threading.Thread(target=self._feed, args=(process,), daemon=True).start()

    def _feed(self, process: subprocess.Popen[bytes]) -> None:
        """On a thread of its own: give one worker its recipe, and then one job after another."""
        assert process.stdin and process.stdout
        try:
            send(process.stdin, (self.location, self.mapper.recipe))
            receive(process.stdout, str)
        except (OSError, EOFError):
            return  # the run goes on without this worker
        self._ready.set()
        while job := self._jobs.get():
            tasks, result = job
            try:
                send(process.stdin, tasks)
                result.set_result(receive(process.stdout, list[PackedRecord]))
            except (OSError, EOFError, ValueError):
                result.set_exception(
                    StookError("a mapping process died, perhaps for lack of memory; run again to go on")
                )

    def close(self) -> None:
        for process in self._processes:
            self._jobs.put(None)
            process.kill()
            process.wait()
        if self._processes:
            _pools.release()
        self._processes.clear()
        self.mapper.close()
