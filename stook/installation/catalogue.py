"""Problems in words: the harvester's and the mapper's catalogues together."""

from typing import Any, Final

from harvester.records import CATALOGUE as HARVEST_PROBLEMS
from mapping.problems import CATALOGUE as MAPPING_PROBLEMS

CATALOGUE: Final = HARVEST_PROBLEMS | MAPPING_PROBLEMS
SEVERITIES: Final = ("error", "warning", "note")


def worded(code: str, source: str = "NAME") -> dict[str, Any]:
    severity, message, remedy = CATALOGUE.get(code, ("warning", code, ""))
    return {"code": code, "severity": severity, "message": message, "remedy": remedy.replace("NAME", source)}


def described(problem: Any, source: str = "NAME") -> dict[str, Any]:
    """A Problem, or a row of the problem table."""
    return worded(problem.code, source) | {
        name: getattr(problem, name) for name in ("property", "value", "detail")
    }
