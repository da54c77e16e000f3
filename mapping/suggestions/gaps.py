"""Mandatory values that only a person can give: the institution, and the language of a text."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Final

from mapping.suggestions.facts import Facts
from mapping.suggestions.proposal import Proposal

_MAY_NAME_THE_HOLDER: Final = ("dc:source", "dc:publisher", "dc:contributor", "dcterms:provenance")
_LONGEST_NAME: Final = 100


class Gaps:
    def __init__(self) -> None:
        self._with_error: dict[str, list[str]] = defaultdict(list)
        self._names: Counter[tuple[str, str]] = Counter()

    def add(self, facts: Facts) -> None:
        for code in facts.errors:
            self._with_error[code].append(facts.local_id)
        if "data-provider.missing" in facts.errors:
            self._names.update(
                {
                    (name, text)
                    for name in _MAY_NAME_THE_HOLDER
                    for text in facts.of(name)
                    if len(text) <= _LONGEST_NAME
                }
            )

    def proposals(self) -> Iterator[Proposal]:
        if ids := self._with_error["data-provider.missing"]:
            common = sorted((-n, *key) for key, n in self._names.items() if 2 * n > len(ids))[:3]
            yield Proposal(
                "Which institution holds these objects?",
                [{"on": "edm:dataProvider", "missing": True, "set": {"edm:dataProvider": ""}}],
                is_a_question=True,
                in_a_file="The setting --data-provider does the same.",
                items=ids,
                errors=ids,
                notes=[f"{-n:,} have in {name}: {' '.join(text.split())}" for n, name, text in common],
            )
        if ids := self._with_error["language.missing"]:
            yield Proposal(
                "In which language are these texts written?",
                [{"when": {"edm:type": "TEXT", "dc:language": False}, "add": {"dc:language": ""}}],
                in_a_file="Give its code, such as de.",
                is_a_question=True,
                items=ids,
                errors=ids,
            )
