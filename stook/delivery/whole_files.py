"""Write a file so that it gets its name only once it is whole, and a kill leaves nothing lying about."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Final

import psutil

from stook.installation.errors import StookError

_PARTIAL: Final = re.compile(r"\..+\.(\d{1,9})\.partial(-journal|-wal|-shm)?")
_OPEN_FILES: Final = "/proc/self/fd"


@contextmanager
def whole_file(path: Path, *, sweep: bool = True) -> Iterator[IO[bytes]]:
    """Open a file for writing. Of many files in one folder, only the first needs to `sweep` it."""
    partial = _partial_name(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if sweep:
            _remove_leftovers(path.parent)
        nameless = _open_nameless(path.parent)
        with nameless or partial.open("wb") as file:
            yield file
            if nameless:
                _give_name(nameless, partial)  # a link cannot replace a file, so a rename must follow
        partial.replace(path)
    except OSError as error:
        raise StookError(f"{path} cannot be written: {error.strerror}") from error
    finally:
        with suppress(OSError):
            partial.unlink(missing_ok=True)


@contextmanager
def whole_database(path: Path) -> Iterator[Path]:
    """The name under which SQLite is to write a file. What a kill leaves goes with the next such file."""
    partial = _partial_name(path)
    _remove_leftovers(path.parent)
    try:
        yield partial
        partial.replace(path)
    finally:
        for suffix in ("", "-journal", "-wal", "-shm"):
            Path(f"{partial}{suffix}").unlink(missing_ok=True)


def _partial_name(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.partial")


def _open_nameless(folder: Path) -> IO[bytes] | None:
    """A file that goes with its process unless it is given a name. Only Linux has these, on most disks."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir(_OPEN_FILES):
        with suppress(OSError):
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    return None


def _give_name(file: IO[bytes], path: Path) -> None:
    file.flush()
    path.unlink(missing_ok=True)
    open_files = os.open(_OPEN_FILES, os.O_RDONLY)
    try:
        os.link(str(file.fileno()), path, src_dir_fd=open_files)
    except OSError:
        # Some systems refuse the link. The work is done, so it is copied rather than lost.
        file.seek(0)
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
    finally:
        os.close(open_files)


def _remove_leftovers(folder: Path) -> None:
    """Remove the partial files of processes that were killed where files cannot be nameless."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            match = _PARTIAL.fullmatch(entry.name)
            if match and not psutil.pid_exists(int(match[1])):
                os.unlink(entry.path)
