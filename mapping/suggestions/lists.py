"""Lists in one value, and values that say nothing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Final

from mapping.lexicon.folding import fold_label
from mapping.suggestions.facts import Facts
from mapping.suggestions.proposal import Proposal

# In titles, descriptions, formats and sources, a semicolon is punctuation.
_LISTS: Final = (
    "dc:subject dc:creator dc:contributor dc:type dc:language dc:coverage dcterms:spatial dcterms:temporal "
    "dcterms:medium"
).split()
_SEPARATORS: Final = (";", "|")
_MAY_BE_EMPTY: Final = (
    *_LISTS,
    *"dc:publisher dc:description dc:format dc:source dc:relation dc:identifier dc:date".split(),
    *(f"dcterms:{name}" for name in ("created", "issued", "extent", "alternative", "isPartOf", "provenance")),
)
# "Anonymous" and "untitled" say something, and "na" and "other" may.
_WORDS: Final = """
    unknown, not known, n/a, n.a, none, null, not available, not applicable, not specified, unspecified,
    not given, not recorded, no data, no information, undefined, tbd, tba, xxx, s.n, s.l, unbekannt,
    keine Angabe, keine Angaben, k.A, ohne Angabe, inconnu, inconnue, non renseigné, non précisé, sans
    objet, néant, onbekend, niet bekend, n.v.t, nvt, geen, desconocido, desconocida, sin datos, no
    consta, sconosciuto, ignoto, non disponibile, desconhecido, nieznany, nieznana, brak danych, neznámý,
    neuvedeno, okänd, okänt, ukjent, ukendt, tuntematon, ei tiedossa, teadmata, nezināms, nežinomas,
    ismeretlen, necunoscut, nepoznat, neznan, άγνωστος, άγνωστο, неизвестен, неизвестно
"""
_PLACEHOLDERS: Final = frozenset(map(fold_label, _WORDS.split(",")))


def list_proposals() -> Iterator[Proposal]:
    for predicate in _LISTS:
        for separator in _SEPARATORS:
            yield Proposal(
                f'{predicate} holds lists, joined by "{separator}". Each entry becomes a value of its own.',
                [{"name": f"Split {predicate}", "on": predicate, "split": separator}],
            )


def pieces_of(value: str) -> list[str]:
    return [piece.strip() for piece in re.split(r"[;|]", value) if piece.strip()]


def _says_nothing(text: str) -> bool:
    return len(text) < 30 and (
        fold_label(text).strip("[]()<>.?* -–—_/") in _PLACEHOLDERS or not re.search(r"[^\W_]", text)
    )


class Placeholders:
    def __init__(self) -> None:
        self._found: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, facts: Facts) -> None:
        for predicate in _MAY_BE_EMPTY:
            for value in facts.of(predicate):
                texts = pieces_of(value) if predicate in _LISTS else [value]
                self._found[predicate].update(
                    text.lower() for text in texts if _says_nothing(text) and fold_label(text)
                )

    def proposals(self) -> Iterator[Proposal]:
        for predicate, found in self._found.items():
            if texts := [text for text, _ in found.most_common(20)]:
                yield Proposal(
                    f"{predicate} has placeholders that say nothing, which can be removed.",
                    [{"name": f"Drop empty {predicate}", "on": predicate, "equals": texts, "remove": True}],
                )
