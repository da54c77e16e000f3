"""The words by which an item is found. Made here, so that both databases match alike."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import accumulate
from typing import Final

from mapping.delivered import shown_nodes, without
from mapping.lexicon.code_page import CodePage
from mapping.lexicon.folding import fold, fold_character
from mapping.model import REFERENCE, Item, Node, Statement
from mapping.origins import PROFILE, parse_origin

_LONGEST_WORD: Final = 60  # a longer one is cut into pieces

# Chinese and Japanese have no spaces, so each character is a word.
_UNSPACED: Final = "\u3040-\u30ff\u3400-\u9fff"
_WORD: Final = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]{{1,{_LONGEST_WORD}}}")
# PostgreSQL takes one megabyte of words per row, and each of the seven questions may add a tenth of these.
MOST_WORDS: Final = 10_000
_BYTES_A_WORD: Final = 40  # on average


class Question(StrEnum):
    """What a word may answer about an item. In the index it stands before the word, as in "who_rembrandt"."""

    TITLE = "title"
    WHO = "who"
    WHAT = "what"
    WHERE = "where"
    ABOUT = "about"
    MET = "met"
    CONTEXT = "context"  # the word is an ancestor's, not the item's own


# The loop over the statements uses these, and a module's name is quicker to look up than an enum's member.
_MET: Final = Question.MET
_CONTEXT: Final = Question.CONTEXT

# EDM's sub-property tree, as the questions that each property answers. edm:hasMet covers who and where.
QUESTIONS: Final = {
    Question.TITLE: ("dc:title",),
    Question.WHO: ("dc:creator", "dc:contributor", "dc:publisher"),
    Question.WHAT: ("dc:type", "dc:format", "dc:language", "dcterms:medium", "edm:hasType"),
    Question.WHERE: ("dcterms:spatial", "dc:coverage", "edm:currentLocation"),
    Question.ABOUT: (
        "dc:subject",
        "dc:coverage",
        "dcterms:spatial",
        "dcterms:temporal",
        "edm:isRepresentationOf",
    ),
    Question.MET: ("edm:hasMet", "edm:wasPresentAt"),
}
_QUESTIONS_OF: Final = {
    name: [q for q in QUESTIONS if name in QUESTIONS[q]] for names in QUESTIONS.values() for name in names
}
_BY_CLASS: Final = {"edm:Agent": Question.WHO, "foaf:Person": Question.WHO, "edm:Place": Question.WHERE}
# What is asked -> the indexed questions that answer it.
ANSWERED_BY: Final = {
    "who": (Question.WHO,),
    "what": (Question.WHAT,),
    "where": (Question.WHERE,),
    "about": (Question.ABOUT,),
    "has_met": (Question.WHO, Question.WHERE, Question.MET),
}
_LABELS: Final = frozenset({"skos:prefLabel", "skos:altLabel", "skos:hiddenLabel", "foaf:name", "rdfs:label"})
_STRUCTURAL: Final = ("dcterms:isPartOf", "edm:isGatheredInto")
_OF_THE_AGGREGATION: Final = ("edm:dataProvider", "edm:unstored")


def _in_a_word(character: str) -> str | None:
    """The character as it is folded, with a space for whatever is not part of a word."""
    folded = fold_character(character)
    return folded and "".join(one if one.isalnum() else " " for one in folded)


_only_words: Final = CodePage(_in_a_word).translate


def words_in(text: str) -> list[str]:
    """The folded words of a text. Most text is split without the pattern, which is much quicker."""
    spaced = _only_words(text)
    if spaced is None:
        return _WORD.findall(fold(text))
    words = spaced.split()
    has_overlong_word = len(spaced) > _LONGEST_WORD and max(map(len, words), default=0) > _LONGEST_WORD
    return _WORD.findall(spaced) if has_overlong_word else words


def index_words(item: Item, described: list[Statement]) -> str:
    """Plain words, then "question_word" for the semantic queries, separated by spaces."""
    nodes: dict[str, Node] = {}
    for node in shown_nodes(item, [*item.provider.nodes, *item.aggregator.nodes, *item.europeana.nodes]):
        # A later layer may add to an entity, such as its labels in other languages.
        known = nodes.get(node.about)
        nodes[node.about] = (
            Node(known.kind, node.about, known.statements + node.statements) if known else node
        )
    stated = [
        s
        for s in (*item.provider.aggregation, *item.aggregator.aggregation)
        if s.predicate in _OF_THE_AGGREGATION and s.origin != PROFILE
    ]
    texts = [s.value for s in without(stated, item.aggregator.suppressed)]
    answers: dict[str, list[str]] = defaultdict(list)
    for statement in described + [s for s in item.europeana.proxy if s.origin != PROFILE]:
        predicate, value = statement.predicate, statement.value
        if statement.mark and parse_origin(statement.origin).adds_no_words:
            continue
        if statement.form != REFERENCE:
            # An ancestor's words find the item too, but rank below its own.
            is_context = item.place and parse_origin(statement.origin).is_about_ancestors
            (answers[_CONTEXT] if is_context else texts).append(value)
            for question in _QUESTIONS_OF.get(predicate, ()):
                answers[question].append(value)
        elif value in nodes and predicate not in _STRUCTURAL:
            _follow(nodes[value], _QUESTIONS_OF.get(predicate, ()), nodes, texts, answers)
    return join_words(texts, answers)


def _some(texts: Iterable[str], most: int) -> list[str]:
    """The words of the texts. A long list loses its repeats, and is cut to `most` words, or fewer if long."""
    words = words_in(" ".join(texts))
    if len(words) < 200:
        return words
    words = list(dict.fromkeys(words))[:most]
    sizes = accumulate(len(word.encode()) for word in words)
    return [word for word, size in zip(words, sizes, strict=True) if size <= most * _BYTES_A_WORD]


def join_words(texts: Iterable[str], answers: dict[str, list[str]]) -> str:
    """The text that is indexed: the plain words, then each answer's words with its question before them."""
    parts = [" ".join(_some(texts, MOST_WORDS))]
    parts += [
        f" {question}_".join(["", *_some(said, MOST_WORDS // 10)]) for question, said in answers.items()
    ]
    return "".join(parts)


def labels(node: Node) -> list[str]:
    return [s.value for s in node.statements if s.predicate in _LABELS]


def _follow(
    node: Node,
    questions: Sequence[Question],
    nodes: dict[str, Node],
    texts: list[str],
    answers: dict[str, list[str]],
) -> None:
    """Add a linked node's labels to `texts` and `answers`, and for an event also its places and people."""
    names = labels(node)
    texts += names
    for question in questions:
        answers[question] += names
    if _MET not in questions:
        return
    if node.kind in _BY_CLASS:
        answers[_BY_CLASS[node.kind]] += names
    elif node.kind == "edm:Event":
        places = [s for s in node.statements if s.predicate == "edm:happenedAt"]
        present = [other for other in nodes.values() if _was_at(other, node)]
        found = {
            Question.WHERE: [
                name for s in places for name in (labels(nodes[s.value]) if s.value in nodes else [s.value])
            ],
            Question.WHO: [
                name
                for other in present
                if _BY_CLASS.get(other.kind) is Question.WHO
                for name in labels(other)
            ],
        }
        for asked, values in found.items():
            answers[asked] += values
            texts += values


def _was_at(node: Node, event: Node) -> bool:
    return any(s.predicate == "edm:wasPresentAt" and s.value == event.about for s in node.statements)
