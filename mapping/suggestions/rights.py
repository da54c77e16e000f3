"""Words on rights that give no statement. Only the provider knows what they mean, so these are questions."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Final

from mapping.lexicon.folding import fold_label
from mapping.suggestions.facts import Facts
from mapping.suggestions.proposal import Proposal, RuleTable

_MOST_QUESTIONS: Final = 50
_ASK: Final = "Ask the provider which statement holds."
_HOW: Final = "Write its name or URI; docs/rights.md lists them."
_UNSETTLED: Final = {
    "rights.missing",
    "rights.reserved",
    "rights.unclear",
    "rights.conflict",
    "rights.not-accepted",
}


class RightsTexts:
    def __init__(self) -> None:
        # By property and folded text. The empty text stands for the records that say nothing.
        self._items: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._errors: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._written: dict[tuple[str, str], str] = {}

    def add(self, facts: Facts) -> None:
        has_an_error = not _UNSETTLED.isdisjoint(facts.errors)
        if facts.of("edm:rights") and not has_an_error:
            return
        texts = [(name, text) for name in ("edm:rights", "dc:rights") for text in facts.of(name)]
        texts = texts or [("rightsWords", text) for text in facts.of("rightsWords")]
        found = {(name, fold_label(text)): text for name, text in texts if fold_label(text)}
        for key, text in (found or ({("edm:rights", ""): ""} if has_an_error else {})).items():
            self._items[key].append(facts.local_id)
            if has_an_error:
                self._errors[key].append(facts.local_id)
            self._written.setdefault(key, " ".join(text.split()))

    def proposals(self) -> Iterator[Proposal]:
        ranked = sorted(
            self._items, key=lambda key: (not key[1], -len(self._errors[key]), -len(self._items[key]))
        )
        asked = [*ranked[:_MOST_QUESTIONS], *(key for key in ranked[_MOST_QUESTIONS:] if not key[1])]
        for number, key in enumerate(asked, 1):
            text = self._written[key]
            reason = "What do these words on rights mean?" if text else "These records say nothing of rights."
            if text and not self._errors[key]:
                reason += " The items have the source's default for now."
            rest = len(ranked) - len(asked) if number == len(asked) else 0
            rule: RuleTable = (
                {"on": key[0], "equals": text}
                if text
                else {"when": {"edm:rights": False, "dc:rights": False, "rightsWords": False}}
            )
            yield Proposal(
                f"{reason} {_ASK}" + f" There are {rest:,} rarer texts." * bool(rest),
                [rule | {"set": {"edm:rights": ""}}],
                is_a_question=True,
                in_a_file=_HOW + " `contains` takes several texts at once." * bool(rest),
                items=self._items[key],
                errors=self._errors[key],
            )
