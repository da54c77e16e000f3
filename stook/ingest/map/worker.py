"""A mapping process. It ends when its input does, so it cannot outlive the run's own process."""

import os
import signal
import sys
from typing import IO, Any

import msgspec

from stook.ingest.map.mapper import Mapper
from stook.ingest.map.recipe import Recipe
from stook.ingest.map.tasks import Task
from stook.installation.garbage import start_collecting
from store.database import Database


def send(pipe: IO[bytes], message: object) -> None:
    data = msgspec.msgpack.encode(message)
    pipe.write(len(data).to_bytes(8))
    pipe.write(data)
    pipe.flush()


def receive(pipe: IO[bytes], kind: Any) -> Any:
    size = int.from_bytes(pipe.read(8))
    data = pipe.read(size)
    if not size or len(data) < size:
        raise EOFError
    return msgspec.msgpack.decode(data, type=kind)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A plug-in that prints must not write into the channel.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    try:
        location, recipe = receive(sys.stdin.buffer, tuple[str, Recipe])
        mapper = Mapper(recipe, Database(location))
        start_collecting()
        send(answers, "ready")
        while True:
            send(answers, mapper.all_packed(receive(sys.stdin.buffer, list[Task])))
    except (EOFError, BrokenPipeError):
        os._exit(0)


if __name__ == "__main__":
    main()
