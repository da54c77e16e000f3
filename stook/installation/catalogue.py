"""Problems in words: the harvester's and the mapper's catalogues together."""

from typing import Any, Final

from harvester.records import CATALOGUE as HARVEST_PROBLEMS
from mapping.problems import CATALOGUE as MAPPING_PROBLEMS
from mapping.problems import Severity

CATALOGUE: Final = HARVEST_PROBLEMS | MAPPING_PROBLEMS

SEVERITIES: Final = (Severity.ERROR, Severity.WARNING, Severity.NOTE)  # worst first


def worded(code: str, source: str = "NAME") -> dict[str, Any]:
    """A code with its severity, message and remedy, all as plain text.

    The remedy's commands name `source`.
    """
    severity, message, remedy = CATALOGUE.get(code, (Severity.WARNING, code, ""))
    return {
        "code": code,
        "severity": str(severity),
        "message": message,
        "remedy": remedy.replace("NAME", source),
    }


def described(problem: Any, source: str = "NAME") -> dict[str, Any]:
    """A Problem, or a row of the problem table, as plain data with its wording."""
    return worded(problem.code, source) | {
        name: getattr(problem, name) for name in ("property", "value", "detail")
    }
