"""Dates as Europeana adds them: an edm:TimeSpan and edm:year in its own layer."""

from functools import lru_cache
from typing import Final
from urllib.parse import quote

from mapping.dates.iso import read_iso
from mapping.dates.point import iso_day
from mapping.dates.span import Span, read_date
from mapping.dates.undated import says_no_date
from mapping.model import REFERENCE, TEXT, Layer, Node, Problem, Statement
from mapping.origins import is_inherited

DATED: Final = frozenset({"dc:date", "dcterms:created", "dcterms:issued", "dcterms:temporal"})
_EDTF: Final = "^^http://id.loc.gov/datatypes/edtf/EDTF-level1"
_ISO_RULE: Final = "rule:ead.normal-date"
_ORIGIN: Final = "normalised:dates"


def span_of(statement: Statement) -> Span | None:
    """The time that a value names. An ancestor's date is context: it must not put the item on a time line."""
    if is_inherited(statement.origin):
        return None
    return read_iso(statement.value) if statement.origin.startswith(_ISO_RULE) else read_date(statement.value)


def is_broken_iso(statement: Statement) -> bool:
    """Whether a value that is meant as ISO 8601 names no time, as 1950/1940 and 1900-02-30 do."""
    return statement.origin.startswith(_ISO_RULE) and read_iso(statement.value) is None


def add_dates(described: list[Statement], europeana: Layer, problems: list[Problem]) -> None:
    said = {(s.predicate, s.value) for s in europeana.proxy}
    present = {node.about for node in europeana.nodes}
    dated = [
        s for s in described if s.predicate in DATED and s.form != REFERENCE and not is_inherited(s.origin)
    ]
    for statement in dated:
        predicate, span = statement.predicate, span_of(statement)
        if span is None:
            if not says_no_date(statement.value) and not _has_iso_form(statement, dated):
                problems.append(Problem("date.not-understood", predicate, statement.value))
            continue
        node, years = _reading(span)
        derived = [("edm:year", year, TEXT) for year in years]
        # The internal schema's rules keep dcterms:temporal off the Europeana proxy.
        derived.append(("dc:date" if predicate == "dcterms:temporal" else predicate, node.about, REFERENCE))
        for name, value, form in derived:
            if (name, value) not in said:
                said.add((name, value))
                europeana.proxy.append(Statement(name, value, form, _ORIGIN, statement.value))
        if node.about not in present:
            present.add(node.about)
            europeana.nodes.append(node)


def _has_iso_form(statement: Statement, dated: list[Statement]) -> bool:
    """Words that are not understood are no fault where the record gives their meaning too."""
    is_words = statement.origin.startswith("rule:ead.date ")
    return is_words and any(other.origin.startswith(_ISO_RULE) and span_of(other) for other in dated)


@lru_cache(maxsize=8_000)
def _reading(span: Span) -> tuple[Node, tuple[str, ...]]:
    # A century has no year of its own, and "after 1850" does not name the year 1850.
    ends = [p for p in (span.start, span.end) if p and not p.unspecified] if span.start and span.end else []
    return _time_span(span), tuple(dict.fromkeys(str(point.year) for point in ends))


def _time_span(span: Span) -> Node:
    points = [point for point in (span.start, span.end) if point]
    facts = [("skos:prefLabel", span.name, TEXT) if span.name else ("skos:prefLabel", span.edtf, "@zxx")]
    if any(point.approximate for point in points):
        facts.append(("skos:note", "approximate", "@en"))
    if any(point.uncertain for point in points):
        facts.append(("skos:note", "uncertain", "@en"))
    if points[-1].last[0] > 0:
        first, last = (max(p.year - (not p.unspecified), 0) // 100 + 1 for p in (points[0], points[-1]))
        centuries = (f"http://data.europeana.eu/timespan/{n}" for n in range(first, min(last, 21) + 1))
        facts += [("dcterms:isPartOf", century, REFERENCE) for century in centuries]
    if span.start:
        facts.append(("edm:begin", iso_day(span.start.first), TEXT))
    if span.end:
        facts.append(("edm:end", iso_day(span.end.last), TEXT))
    facts.append(("skos:notation", span.edtf, _EDTF))
    return Node(
        "edm:TimeSpan", "#" + quote(span.edtf, safe=""), [Statement(*fact, _ORIGIN) for fact in facts]
    )
