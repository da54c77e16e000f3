"""The words by which an item is found. Made here, so that both databases match alike."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Final

from mapping.lexicon.folding import fold
from mapping.model import REFERENCE, Item, Node, Statement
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
    "where": ("dcterms:spatial", "dc:coverage", "edm:currentLocation"),
    "about": ("dc:subject", "dc:coverage", "dcterms:spatial", "dcterms:temporal", "edm:isRepresentationOf"),
    "met": ("edm:hasMet", "edm:wasPresentAt"),
}
_QUESTIONS_OF: Final = {
    name: [q for q in QUESTIONS if name in QUESTIONS[q]] for names in QUESTIONS.values() for name in names
}
_BY_CLASS: Final = {"edm:Agent": "who", "foaf:Person": "who", "edm:Place": "where"}
# What is asked -> the indexed questions that answer it.
ANSWERED_BY: Final = {
    "who": ("who",),
    "what": ("what",),
    "where": ("where",),
    "about": ("about",),
    "has_met": ("who", "where", "met"),
}
_LABELS: Final = frozenset({"skos:prefLabel", "skos:altLabel", "skos:hiddenLabel", "foaf:name", "rdfs:label"})
_CONTEXT_RULES: Final = ("rule:ead.ancestor", "rule:ead.path", "inherited")
_STRUCTURAL: Final = ("dcterms:isPartOf", "edm:isGatheredInto")
_OF_THE_AGGREGATION: Final = ("edm:dataProvider", "edm:unstored")


def words_in(text: str) -> list[str]:
    text = fold(text)
    if not text.isascii():
        return _WORD.findall(text)
    words = text.encode().translate(_ASCII_BREAKS).decode().split()
    return _WORD.findall(text) if len(text) > 60 and len(max(words, key=len, default="")) > 60 else words


def index_words(item: Item, described: list[Statement]) -> str:
    """Plain words, then "question_word" for the semantic queries, separated by spaces."""
    nodes = {node.about: node for layer in item.layers for node in layer.nodes}
    texts = [s.value for s in item.provider.aggregation if s.predicate in _OF_THE_AGGREGATION]
    answers: dict[str, list[str]] = defaultdict(list)
    for statement in described + [s for s in item.europeana.proxy if s.origin != PROFILE]:
        predicate, value = statement.predicate, statement.value
        if statement.form != REFERENCE:
            # An ancestor's words find the item too, but rank below its own.
            is_context = item.place and statement.origin.startswith(_CONTEXT_RULES)
            (answers["context"] if is_context else texts).append(value)
            for question in _QUESTIONS_OF.get(predicate, ()):
                answers[question].append(value)
        elif value in nodes and predicate not in _STRUCTURAL:
            _follow(nodes[value], _QUESTIONS_OF.get(predicate, ()), nodes, texts, answers)
    return join_words(texts, answers)


def _some(texts: Iterable[str], most: int) -> list[str]:
    words = words_in(" ".join(texts))
    return words if len(words) < 200 else list(dict.fromkeys(words))[:most]


def join_words(texts: Iterable[str], answers: dict[str, list[str]]) -> str:
    parts = [" ".join(_some(texts, MOST_WORDS))]
    parts += [
        f" {question}_".join(["", *_some(said, MOST_WORDS // 10)]) for question, said in answers.items()
    ]
    return "".join(parts)


def labels(node: Node) -> list[str]:
    return [s.value for s in node.statements if s.predicate in _LABELS]


def _follow(
    node: Node,
    questions: Sequence[str],
    nodes: dict[str, Node],
    texts: list[str],
    answers: dict[str, list[str]],
) -> None:
    names = labels(node)
    texts += names
    for question in questions:
        answers[question] += names
    if "met" not in questions:
        return
    if node.kind in _BY_CLASS:
        answers[_BY_CLASS[node.kind]] += names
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
            answers[asked] += values
            texts += values


def _was_at(node: Node, event: Node) -> bool:
    return any(s.predicate == "edm:wasPresentAt" and s.value == event.about for s in node.statements)
