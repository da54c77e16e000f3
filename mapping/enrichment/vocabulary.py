"""Vocabulary entries, from SKOS graphs and from spreadsheet rows."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Final

from mapping.conform import conform
from mapping.dates.span import read_date
from mapping.languages.codes import mend_language_tag
from mapping.model import REFERENCE, TEXT, Node, Statement, is_tagged, language_of, tagged_form, values
from mapping.namespaces import shorten
from mapping.profile import EXTERNAL, LANGUAGE_TAG
from mapping.uris import is_absolute, is_uri, mend_address

CLASSES: Final = {
    "concept": "skos:Concept",
    "place": "edm:Place",
    "agent": "edm:Agent",
    "person": "edm:Agent",
    "organization": "edm:Agent",
    "timespan": "edm:TimeSpan",
}
# What an entry is linked from, unless the operator names properties.
USUAL_PROPERTIES: Final = {
    "skos:Concept": ["dc:subject", "dc:type", "dc:format", "dcterms:medium", "edm:hasType"],
    "edm:Place": ["dcterms:spatial", "dc:coverage", "dc:subject", "edm:currentLocation"],
    "edm:Agent": ["dc:creator", "dc:contributor", "dc:publisher", "dc:subject"],
    "edm:TimeSpan": ["dcterms:temporal", "dcterms:created", "dc:date", "dc:coverage", "dc:subject"],
}
_LABELS: Final = ("skos:prefLabel", "skos:altLabel", "skos:hiddenLabel")


def class_named(name: str) -> str:
    kind = CLASSES.get(name.rpartition(":")[2].lower().replace(" ", ""))
    if kind is None:
        raise ValueError(f"the class {name!r} is unknown; use Concept, Place, Agent or TimeSpan")
    return kind


def usual_class(properties: Iterable[str]) -> str:
    """The class that these properties usually link to."""
    wanted = set(properties)
    return next((kind for kind, usual in USUAL_PROPERTIES.items() if wanted <= set(usual)), "skos:Concept")


def entry(kind: str, uri: str, statements: list[Statement]) -> tuple[Node, list[str]]:
    """The node to deliver, and the labels that find it."""
    labels = [label for predicate in _LABELS for label in values(statements, predicate)]
    unique = sorted(set(statements), key=lambda s: s.triple)
    return Node(kind, uri, conform(unique, EXTERNAL[kind], [])), labels


def read_row(row: Mapping[str, str], default_class: str, origin: str) -> tuple[str, str, list[Statement]]:
    """A CSV row as class, URI and statements. Raises ValueError with the cause."""
    uri = row["uri"]
    is_whole_uri = is_absolute(uri) and is_uri(uri) and " " not in uri
    if not is_whole_uri:
        raise ValueError(f"{uri!r} is not a URI; give a whole one, such as http://example.org/term/1")
    if not row.get("label"):
        raise ValueError("the label is empty")
    placed = row.get("lat") or row.get("long")
    implied_class = "edm:Place" if placed else default_class
    kind = class_named(row["class"]) if row.get("class") else implied_class
    language = mend_language_tag(row.get("language", ""))
    if row.get("language") and not language:
        raise ValueError(f"{row['language']!r} is not a language code")
    facts = [("skos:prefLabel", row["label"], tagged_form(language))]
    for column, limit in (("lat", 90), ("long", 180)):
        if placed:
            facts.append((f"wgs84_pos:{column}", _degrees(row.get(column, ""), column, limit), TEXT))
    for column in ("begin", "end"):
        if value := row.get(column):
            span = read_date(value)
            facts.append((f"edm:{column}", span.edtf if span else value, TEXT))
    if row.get("note"):
        facts.append(("skos:note", row["note"], tagged_form(language)))
    return kind, uri, [Statement(*fact, origin) for fact in facts]


def _degrees(text: str, column: str, limit: int) -> str:
    """A latitude or longitude as a decimal number. Raises ValueError if it is none, or beyond `limit`."""
    text = text.replace(",", ".").replace("−", "-")
    try:
        if abs(float(text)) <= limit:
            return repr(float(text))
    except ValueError:
        pass
    raise ValueError(f"{column} is {text!r}; give decimal degrees between -{limit} and {limit}")


def read_triples(
    triples: Iterable[tuple[str, str, str, str]], default_class: str, origin: str
) -> Iterator[tuple[str, str, list[Statement]]]:
    """Group (subject, predicate, value, form) into class, URI and statements."""
    described: dict[str, list[Statement]] = {}
    for subject, predicate, value, form in triples:
        if is_tagged(form) and not LANGUAGE_TAG.match(language_of(form)):
            form = TEXT
        name = shorten(predicate)
        if name in ("skos:definition", "skos:scopeNote"):
            name = "skos:note"
        value = mend_address(value) if form == REFERENCE else value.strip()
        described.setdefault(subject, []).append(Statement(name, value, form, origin))
    for uri, statements in described.items():
        types = [shorten(value).rpartition(":")[2].lower() for value in values(statements, "rdf:type")]
        if {"conceptscheme", "collection"} & set(types):
            continue
        specific = sorted(CLASSES[name] for name in types if name in CLASSES and name != "concept")
        placed = "edm:Place" if values(statements, "wgs84_pos:lat") else default_class
        yield specific[0] if specific else placed, mend_address(uri), statements
