"""Read a stylesheet and its includes from disk, to be stored with the source."""

import os
from pathlib import Path

from mapping.schemas.xslt.compiler import compile_stylesheet
from mapping.schemas.xslt.stylesheets import StylesheetError, included_names, parse_stylesheet
from stook.installation.errors import UsageError


def stored_name(path: str) -> str:
    """The absolute path, as a name under which "../common.xsl" still resolves."""
    return Path(os.path.abspath(os.path.expanduser(path))).as_posix().lstrip("/")


def read_stylesheets(path: str) -> dict[str, bytes]:
    """Raises UsageError if one is missing or does not compile."""
    files: dict[str, bytes] = {}
    waiting = [stored_name(path)]
    try:
        for name in waiting:
            if "://" in name:
                raise StylesheetError(f"it includes {name}; save that file beside it, and include it by name")
            if name not in files:
                files[name] = Path("/", name).read_bytes()
                waiting += included_names(name, parse_stylesheet(name, files))
        compile_stylesheet(waiting[0], files)
    except OSError as error:
        raise UsageError(
            f"the stylesheet {error.filename} cannot be read: {error.strerror}; check the path"
        ) from error
    except StylesheetError as error:
        raise UsageError(f"the stylesheet cannot be used: {error}") from error
    return files
