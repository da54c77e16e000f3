"""An edm:type for items whose crosswalk found none. The crosswalk reads strictly; this looks further."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Final

import re2

from mapping.lexicon.folding import fold_label
from mapping.profile import EDM_TYPES
from mapping.schemas.media_types import is_only_a_type, types_named_in
from mapping.suggestions.facts import Facts
from mapping.suggestions.proposal import Proposal, RuleTable
from mapping.toml_text import toml_value

_NAME_THE_KIND: Final = ("edm:type", "dc:type", "dc:format", "dcterms:medium", "dcterms:extent")
# Where a whole word for a type may stand among other things, and a pattern that finds it there.
_AMONG_OTHERS: Final = {
    "dc:title": (r"[\[(]([^][()]{3,40})[])]", r"(?i)[\[(]\s*(?:{})\s*[])]"),
    "dc:subject": (
        r"(?:^|;|\||--)([^;|]+?)\.?\s*(?=$|;|\||--)",
        r"(?i)(?:^|;|\||--)\s*(?:{})\.?\s*(?:$|;|\||--)",
    ),
    "dc:description": (r"^([^.,;:(]{3,30})(?:$|[.,;:(])", r"(?i)^(?:{})\s*(?:$|[.,;:(])"),
}
# As a format, these name what a thing is made of.
_MATERIALS: Final = re.compile(r"\b(?:paper|papers|film|print|ton|son)\b", re.IGNORECASE)
_UNTYPED: Final = {"edm:type": False}
_MOST_WORDS: Final = 200
_MOST_QUESTIONS: Final = 30
_CHOICES: Final = ", ".join(EDM_TYPES)


class TypeWords:
    def __init__(self) -> None:
        self._read: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)  # each word with its type
        # The types of the items that have one, for each word that stands among other things.
        self._known: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._unread: dict[str, Counter[str]] = defaultdict(Counter)
        self._unread_items: dict[str, list[str]] = defaultdict(list)
        self._wordless: list[str] = []  # the first few titles
        self._wordless_items: list[str] = []

    def add(self, facts: Facts) -> None:
        among_others = [(name, word) for name in _AMONG_OTHERS for word in _words_among(facts, name)]
        if kind := next((value for value in facts.of("edm:type") if value in EDM_TYPES), ""):
            for name, word in among_others:
                self._known[name, word][kind] += 1
            return
        stated = [(name, value) for name in _NAME_THE_KIND for value in facts.of(name)]
        for name, text in (*stated, *among_others):
            kinds = types_named_in(text if name in ("edm:type", "dc:type") else _MATERIALS.sub("", text))
            if len(kinds) == 1:
                self._read[name][text, kinds.pop()] += 1
                return
        if "type.missing" not in facts.errors:
            return
        if words := [(name, value) for name, value in stated if name != "dcterms:extent"]:
            self._unread[words[0][0]][words[0][1]] += 1
            self._unread_items[words[0][0]].append(facts.local_id)
        else:
            self._wordless_items.append(facts.local_id)
            self._wordless += facts.of("dc:title")[: int(len(self._wordless) < 3)]

    def proposals(self) -> Iterator[Proposal]:
        for name in (*_NAME_THE_KIND, *_AMONG_OTHERS):
            words = dict(pair for pair, _ in self._read[name].most_common(_MOST_WORDS))
            rules = (
                self._searches(name, words) if name in _AMONG_OTHERS else [_lookup(name, words)] * bool(words)
            )
            if rules:
                yield Proposal(
                    f"Words in {name} show the type. Check that they name the object itself.", rules
                )
        for name, counts in self._unread.items():
            commonest = counts.most_common(_MOST_QUESTIONS)
            yield Proposal(
                f"Which type does each of these words in the field {name} mean?",
                [_lookup(name, {word: "" for word, _ in commonest})],
                is_a_question=True,
                in_a_file=f"Write one of {_CHOICES}.",
                items=self._unread_items[name],
                errors=self._unread_items[name],
                notes=[f"  {count:,} with {toml_value(word[:80])}" for word, count in commonest],
            )
        if self._wordless_items:
            yield Proposal(
                "These records show no type. Are they all of one?",
                [{"name": "Type of the rest", "on": "edm:type", "missing": True, "set": {"edm:type": ""}}],
                is_a_question=True,
                in_a_file=f"If so, write it: {_CHOICES}. Some titles:",
                items=self._wordless_items,
                errors=self._wordless_items,
                notes=[f"  {toml_value(title[:80])}" for title in self._wordless],
            )

    def _searches(self, name: str, words: dict[str, str]) -> list[RuleTable]:
        """A photograph may have the subject "Books", so a word is dropped if the typed items belie it."""
        by_kind = defaultdict(list)
        for word, kind in words.items():
            known = self._known.get((name, word), Counter())
            if known[kind] >= 0.9 * known.total():
                by_kind[kind].append(re2.escape(word).replace("\\ ", r"\s+"))
        return [
            {
                "name": f"{kind} by {name}",
                "on": name,
                "matches": _AMONG_OTHERS[name][1].format("|".join(listed)),
                "when": _UNTYPED,
                "set": {"edm:type": kind},
            }
            for kind, listed in by_kind.items()
        ]


def _words_among(facts: Facts, name: str) -> list[str]:
    found = (
        " ".join(text.lower().split())
        for value in facts.of(name)
        for text in re.findall(_AMONG_OTHERS[name][0], value[:2000])
    )
    return [text for text in found if is_only_a_type(text)]


def _lookup(name: str, words: dict[str, str]) -> RuleTable:
    distinct = {
        fold_label(word): (" ".join(word.split()), kind) for word, kind in words.items() if fold_label(word)
    }
    rule: RuleTable = {"name": f"Type by {name}", "on": name, "lookup": dict(distinct.values())}
    return rule | ({} if name == "edm:type" else {"when": _UNTYPED}) | {"set": {"edm:type": "{value}"}}
