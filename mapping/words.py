"""The words by which an item is found. Made here, so that both databases match alike."""

import re
from collections.abc import Iterable
from typing import Final

from mapping.enrichment.folding import fold
from mapping.model import OWN, REFERENCE, Item, Node, Statement
from mapping.origins import PROFILE

# Chinese and Japanese have no spaces, so each character is a word.
_UNSPACED: Final = "\u3040-\u30ff\u3400-\u9fff"
_WORD: Final = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]{{1,60}}")
_ASCII_BREAKS: Final = bytes(code if chr(code).isalnum() else 32 for code in range(128)).ljust(256)
# PostgreSQL takes one megabyte of words per row.
MOST_WORDS: Final = 10_000

# EDM's sub-property tree, as the questions that each property answers. edm:hasMet covers who and where.
QUESTIONS: Final = {
    "title": ("dc:title",),
    "who": ("dc:creator", "dc:contributor", "dc:publisher"),
    "what": ("dc:type", "dc:format", "dc:language", "dcterms:medium", "edm:hasType"),
    "where": ("dcterms:spatial", "edm:currentLocation"),
    "about": ("dc:subject", "dc:coverage", "dcterms:temporal", "edm:isRepresentationOf"),
    "met": ("edm:hasMet", "edm:wasPresentAt"),
}
_QUESTION_OF: Final = {name: question for question, names in QUESTIONS.items() for name in names}
_BY_CLASS: Final = {"edm:Agent": "who", "foaf:Person": "who", "edm:Place": "where"}
# What is asked -> the indexed questions that answer it.
ANSWERED_BY: Final = {
    "who": ("who",),
    "what": ("what",),
    "where": ("where",),
    "about": ("about", "place"),
    "has_met": ("who", "where", "met"),
}
_LABELS: Final = frozenset({"skos:prefLabel", "skos:altLabel", "skos:hiddenLabel", "foaf:name", "rdfs:label"})
_CONTEXT_RULES: Final = ("rule:ead.ancestor", "rule:ead.path", "inherited")
_UNSEARCHED: Final = (PROFILE, "copy")


def words_in(text: str) -> list[str]:
    if text.isascii():
        return [word[:60] for word in text.lower().encode().translate(_ASCII_BREAKS).decode().split()]
    return _WORD.findall(fold(text))


def index_words(item: Item, described: list[Statement]) -> str:
    """Plain words, then "question_word" for the semantic queries, separated by spaces."""
    nodes = {node.about: node for layer in item.layers for node in layer.nodes}
    texts: list[str] = []
    answers: dict[str, list[str]] = {}
    for statement in (*described, *item.europeana.proxy):
        form, question = statement.form, _QUESTION_OF.get(statement.predicate)
        if form == OWN or statement.origin in _UNSEARCHED:
            continue
        if form != REFERENCE:
            # An ancestor's words find the item through the hierarchy, and so rank below its own.
            is_context = statement.origin.startswith(_CONTEXT_RULES)
            (answers.setdefault("context", []) if is_context else texts).append(statement.value)
            if question:
                answers.setdefault(question, []).append(statement.value)
        elif (node := nodes.get(statement.value)) and statement.predicate not in _STRUCTURAL:
            _follow(node, question, nodes, texts, answers)
        if statement.predicate == "dcterms:spatial":
            linked = nodes.get(statement.value) if form == REFERENCE else None
            answers.setdefault("place", []).extend(
                labels(linked) if linked else [statement.value] * (form != REFERENCE)
            )
    texts += [
        s.value for s in item.provider.aggregation if s.predicate in ("edm:dataProvider", "edm:unstored")
    ]
    return join_words(texts, answers)


_STRUCTURAL: Final = ("dcterms:isPartOf", "edm:isGatheredInto")


def join_words(texts: Iterable[str], answers: dict[str, list[str]]) -> str:
    words = list(dict.fromkeys(words_in(" ".join(texts))))[:MOST_WORDS]
    for question, values in answers.items():
        words += [f"{question}_{word}" for word in dict.fromkeys(words_in(" ".join(values)))][
            : MOST_WORDS // 10
        ]
    return " ".join(words)


def labels(node: Node) -> list[str]:
    return [s.value for s in node.statements if s.predicate in _LABELS]


def _follow(
    node: Node, question: str | None, nodes: dict[str, Node], texts: list[str], answers: dict[str, list[str]]
) -> None:
    names = labels(node)
    texts += names
    if question:
        answers.setdefault(question, []).extend(names)
    if question != "met":
        return
    if node.kind in _BY_CLASS:
        answers.setdefault(_BY_CLASS[node.kind], []).extend(names)
    elif node.kind == "edm:Event":
        places = [s for s in node.statements if s.predicate == "edm:happenedAt"]
        present = [other for other in nodes.values() if _was_at(other, node)]
        found = {
            "where": [
                name for s in places for name in (labels(nodes[s.value]) if s.value in nodes else [s.value])
            ],
            "who": [
                name for other in present if _BY_CLASS.get(other.kind) == "who" for name in labels(other)
            ],
        }
        for asked, values in found.items():
            answers.setdefault(asked, []).extend(values)
            texts += values


def _was_at(node: Node, event: Node) -> bool:
    return any(s.predicate == "edm:wasPresentAt" and s.value == event.about for s in node.statements)
