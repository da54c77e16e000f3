"""An item as the studies see it."""

from collections import defaultdict
from typing import NamedTuple

from mapping.delivered import corrected_values
from mapping.model import Item
from mapping.problems import ERRORS
from mapping.rules.values import words_on_rights


class Facts(NamedTuple):
    local_id: str
    values: dict[str, list[str]]  # by property, as a further rule would see them; a default is not among them
    errors: set[str]

    def of(self, predicate: str) -> list[str]:
        return self.values.get(predicate, [])


def facts_of(item: Item) -> Facts:
    values = defaultdict(list)
    for statement in corrected_values(item):
        values[statement.predicate].append(statement.value)
    values["rightsWords"] = words_on_rights(item.conditions)
    return Facts(item.local_id, dict(values), errors_of(item))


def errors_of(item: Item) -> set[str]:
    return {problem.code for problem in item.problems if problem.code in ERRORS}
