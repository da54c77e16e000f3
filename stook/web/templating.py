"""Pages from templates. Everything is escaped, and only web addresses become links."""

import json
from datetime import UTC, datetime
from operator import or_
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from mapping.rights.names import rights_name
from mapping.uris import is_web_address
from scheduler.words import in_words
from stook.installation.numbers import counted
from stook.views.console_words import console_message, console_remedy, in_console
from stook.views.property_names import property_name, with_plain_names
from stook.views.provider_data import plain_problem
from stook.web.choices import choices

STATIC = Path(__file__).parent / "static"
_UNITS = (("day", 86400), ("hour", 3600), ("minute", 60))


def _relative(moment: str) -> str:
    seconds = (datetime.now(UTC) - datetime.fromisoformat(moment)).total_seconds()
    for unit, size in _UNITS:
        if count := int(abs(seconds) // size):
            text = f"{count} {unit}s" if count > 1 else f"{count} {unit}"
            return f"{text} ago" if seconds > 0 else f"in {text}"
    return "just now" if seconds >= 0 else "in a moment"


def _with_query(parameters: Any, **changes: Any) -> str:
    """The query string with these changes, and back at the first page unless they name another."""
    changed = dict(parameters) | {"page": None, "done": None} | changes
    # An empty `value` is one too: that of the problems which quote none.
    return "?" + urlencode(
        {key: value for key, value in changed.items() if value or (key, value) == ("value", "")}
    )


def _with_code(text: str) -> Markup:
    """A message as HTML, with the commands that it has between backticks marked as code."""
    parts = (
        Markup("<code>{}</code>" if n % 2 else "{}").format(part) for n, part in enumerate(text.split("`"))
    )
    return Markup().join(parts)


def _sentence(message: str) -> str:
    """An error's message, which is written to follow "stook:", as a sentence of its own."""
    return message[:1].upper() + message[1:] + ("" if message.endswith(".") else ".")


def _duration(seconds: float) -> str:
    for unit, size in (*_UNITS, ("second", 1)):
        if seconds >= 2 * size:
            return f"{round(seconds / size)} {unit}s"
    return "a second"


def _trend(counts: list[int]) -> str:
    """Points of a line 80 wide and 20 high, drawn from zero."""
    top = max(counts, default=0) or 1
    if len(counts) == 1:
        counts = [counts[0], counts[0]]  # a line needs two points
    return " ".join(
        f"{80 * n / (len(counts) - 1):.1f},{19 - 17 * count / top:.1f}" for n, count in enumerate(counts)
    )


environment = Environment(
    loader=PackageLoader("stook.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
environment.filters |= {
    "number": "{:,}".format,
    "relative": _relative,
    "trend": _trend,
    "with_query": _with_query,
    "with_code": _with_code,
    "sentence": _sentence,
    "duration": _duration,
    "counted": counted,
    "in_console": in_console,
    "console_message": console_message,
    "console_remedy": console_remedy,
    "rights_name": rights_name,
    "property_name": property_name,
    "plain_names": with_plain_names,
    "in_words": in_words,
    "as_json": json.dumps,
    "merged": or_,
    "plain_problem": plain_problem,
}
environment.globals["choices"] = choices
environment.tests["web_address"] = lambda value: isinstance(value, str) and is_web_address(value)
