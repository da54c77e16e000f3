"""An item's rights statement: the record's own, else the default where nothing contradicts it."""

from typing import Final

from mapping.delivered import suppressed_by_rules, without
from mapping.model import REFERENCE, Condition, Field, Item, Node, Problem, Statement, first, values
from mapping.origins import OriginKind, is_by_rule_set, parse_origin
from mapping.rights.ranking import Finding, Quote, weigh
from mapping.rights.reading import ON_RIGHTS, PRIVATE_WORDS, quote, read_field
from mapping.rights.statements import (
    denies_copyright,
    elements_of,
    is_accepted,
    is_open,
    rights_accepted,
    successor_of_retired,
)
from mapping.settings import MappingSettings

_DEFAULT_RIGHTS: Final = OriginKind.SETTING.text("rights")
_REPLACED_BY_SETTING: Final = OriginKind.SETTING.text("replace_bad_rights")
_SUCCESSOR: Final = OriginKind.NORMALISED.text("rights")
_MISSING: Final = Problem("rights.missing", "edm:rights")
_LONGEST_CREDIT: Final = 25  # words


def read_rights(item: Item) -> Finding:
    """Put the record's own statement on the provider's aggregation, if it has one that may go there."""
    aggregation = item.provider.aggregation
    stated = [s for s in aggregation if s.predicate == "edm:rights"]
    is_only_one_statement = len(stated) == 1 and not item.conditions
    if is_only_one_statement and is_accepted(stated[0].value):
        return Finding()  # as in most EDM and ESE
    own = [Condition(s.value, Field.STATEMENT, "edm:rights", s.origin) for s in stated]
    finding = weigh(own + item.conditions)
    if stated:
        _settle_stated(item, stated, finding)
    elif len(finding.statements) == 1:
        [(uri, condition)] = finding.statements.items()
        basis = "" if condition.private or condition.text == uri else quote(condition.text)
        aggregation.append(Statement("edm:rights", uri, REFERENCE, condition.origin, basis))
    return finding


def add_default_rights(item: Item, finding: Finding, settings: MappingSettings) -> None:
    aggregation = item.provider.aggregation
    if settings.rights and not first(aggregation, "edm:rights") and _default_applies(finding, settings):
        aggregation.append(Statement("edm:rights", settings.rights, REFERENCE, _DEFAULT_RIGHTS))


def _default_applies(finding: Finding, settings: MappingSettings) -> bool:
    """Whether the source's default may stand in for a statement that the record lacks.

    It may if nothing in the record stands against it. With `replace_bad_rights` it also may if the record
    names the same licence without its version.
    """
    if finding.statements or not settings.rights:
        return False
    elements = elements_of(settings.rights)
    gives_the_version = bool(elements) and set(finding.unclear) == {elements}
    return (settings.replace_bad_rights and gives_the_version) or not finding.objection(settings.rights)


def _settle_stated(item: Item, stated: list[Statement], finding: Finding) -> None:
    """Settle the rights of a record that has an edm:rights.

    That field outranks all others, even where Europeana would refuse its value. If it names an accepted
    statement in words, the words are replaced by the URI.
    """
    addresses = [
        s.value for s in stated if s.is_reference and not read_field(s.value, Field.STATEMENT).statements
    ]
    rivals = {uri: one for uri, one in finding.statements.items() if one.field == Field.STATEMENT}
    # An address that Stook does not know, such as a provider's own licence, is a statement all the same.
    unknown = {address: Condition(address, Field.STATEMENT, "edm:rights", origin="") for address in addresses}
    finding.statements = unknown | rivals
    if len(finding.statements) != 1:
        return
    [uri] = finding.statements
    if any(s.value == uri for s in stated):
        return
    worded = next((s for s in stated if uri in read_field(s.value, Field.STATEMENT).statements), None)
    if worded and is_accepted(uri):
        aggregation = item.provider.aggregation
        aggregation[aggregation.index(worded)] = Statement(
            "edm:rights", uri, REFERENCE, worded.origin, worded.value
        )
        item.problems.append(Problem("repair.rights", "edm:rights", worded.value, uri))


def _stated(item: Item) -> list[Statement]:
    """The provider's aggregation, less what a rule has taken out."""
    return without(item.provider.aggregation, suppressed_by_rules(item))


def _problem(code: str, quoted: Quote) -> Problem:
    """A problem that quotes the record's words, unless they are private, and says whose they are."""
    condition = quoted.condition
    words = PRIVATE_WORDS if condition.private else quoted.words
    source = parse_origin(condition.origin).ancestor
    return Problem(code, condition.place, words, f"said of {source}" if source else "")


def correct_rights(item: Item, finding: Finding, settings: MappingSettings) -> None:
    """Where Europeana would refuse the provider's statement, the aggregator may give another."""
    nodes = item.provider.nodes
    if not first(item.aggregator.aggregation, "edm:rights"):
        stated = list(finding.statements) or values(_stated(item), "edm:rights")[:1]
        if correction := _correction(item, stated, finding, settings):
            item.aggregator.aggregation.append(correction)
    for node in nodes:
        own = node.kind == "edm:WebResource" and first(node.statements, "edm:rights")
        if own and (correction := _correction(item, [own.value], finding, settings)):
            item.aggregator.nodes.append(Node("edm:WebResource", node.about, [correction]))


def _correction(
    item: Item, stated: list[str], finding: Finding, settings: MappingSettings
) -> Statement | None:
    """The statement to deliver in place of the `stated` ones, if they need one and there is one."""
    if not stated or (len(stated) == 1 and rights_accepted(stated[0], item.provider.nodes)):
        return None
    uri = successor_of_retired(stated[0]) if len(stated) == 1 else None
    origin = _SUCCESSOR
    if not uri and settings.replace_bad_rights and _may_replace(item, stated, finding, settings.rights):
        uri = settings.rights
        origin = _REPLACED_BY_SETTING
    if not uri:
        return None
    item.problems.append(Problem("rights.replaced", "edm:rights", stated[0], uri))
    return Statement("edm:rights", uri, REFERENCE, origin, stated[0])


def _may_replace(item: Item, stated: list[str], finding: Finding, default: str) -> bool:
    """Whether the default may replace the stated rights. It may not open what the record keeps closed."""
    if not is_open(default) or default in stated:
        return True
    own = [Condition(value, Field.STATEMENT, "edm:rights", origin="") for value in stated]
    worded = own + item.conditions
    readings = [read_field(condition.text, condition.field) for condition in worded]
    licences = {elements_of(uri) for uri in stated} | {key for r in readings for key in r.unclear}
    if licences := {elements for elements in licences if elements.startswith("by")}:
        return licences == {elements_of(default)}
    says_in_copyright = any("/inc" in value.lower() or "/rr-" in value for value in stated)
    is_reserved = says_in_copyright or any(reading.reserves for reading in readings)
    return not is_reserved and len(finding.statements) <= 1


def add_rights_problems(item: Item, finding: Finding, settings: MappingSettings) -> None:
    """Say what keeps the item back, in the record's own words."""
    problems = item.problems
    if finding.closed and not settings.restrictions_checked:
        problems.append(_problem("rights.restricted", finding.closed))
    if given := first(item.aggregator.aggregation, "edm:rights"):
        if is_by_rule_set(given.origin) and (words := _overruled(item, given)):
            problems.append(_problem("rights.doubtful", words))
        return
    stated = first(_stated(item), "edm:rights")
    if len(finding.statements) > 1:
        problems[:] = [p for p in problems if p != _MISSING]
        problems.append(Problem("rights.conflict", "edm:rights", " or ".join(sorted(finding.statements))))
    elif _MISSING in problems:
        problems[problems.index(_MISSING)] = _why_missing(item, stated, finding, settings)
    elif stated and (doubt := _doubt(item, stated, finding)):
        problems.append(_problem("rights.doubtful", doubt))


def _overruled(item: Item, given: Statement) -> Quote | None:
    """Words against a rule's statement, unless the rule was written for the record's words on rights."""
    has_them_in_view = any(quote(condition.text) == quote(given.basis) for condition in item.conditions)
    objection = None if has_them_in_view else weigh(item.conditions).objection(given.value)
    return objection[1] if objection else None


def _why_missing(
    item: Item, stated: Statement | None, finding: Finding, settings: MappingSettings
) -> Problem:
    """The most exact problem for an item that has no rights statement to deliver."""
    if stated:
        return Problem("rights.not-accepted", "edm:rights", stated.value)
    if objection := finding.objection(settings.rights):
        return _problem(*objection)
    # The words are what the operator needs in order to ask the right question.
    shown = [c for c in item.conditions if c.field in ON_RIGHTS and not c.private]
    return Problem("rights.missing", "edm:rights", quote(shown[0].text) if shown else "")


def _doubt(item: Item, stated: Statement, finding: Finding) -> Quote | None:
    """Words of the record that may disagree with the statement that is delivered."""
    if stated.origin != _DEFAULT_RIGHTS:
        return finding.all_reserved if is_open(stated.value) else None
    if not is_open(stated.value):
        says_free = finding.no_copyright if not (finding.reserved or denies_copyright(stated.value)) else None
        return says_free or next(iter(finding.unclear.values()), None)
    # A long text in which nothing was understood may be in a language that the word lists lack.
    for condition in item.conditions:
        if condition.field in ON_RIGHTS and len(condition.text.split()) > _LONGEST_CREDIT:
            return Quote(quote(condition.text), condition)
    return None
