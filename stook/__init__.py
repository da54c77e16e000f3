"""Stook's public Python API. Every other module, here and in the four other packages, is internal."""

from typing import TYPE_CHECKING, Any

import stook.results as results
from stook.installation.errors import Busy, FileWarning, NotFound, StookError, UsageError

if TYPE_CHECKING:
    from stook.api import Stook, convert, validate

__all__ = [
    "Busy",
    "FileWarning",
    "NotFound",
    "Stook",
    "StookError",
    "UsageError",
    "convert",
    "results",
    "validate",
]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that the command line starts without it."""
    if name not in __all__:
        raise AttributeError(name)
    from stook import api

    return getattr(api, name)
