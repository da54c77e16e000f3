"""A unit's description: its own elements by the crosswalk, then what its ancestors lend it."""

from typing import TYPE_CHECKING, Final

from lxml.etree import _Element
from msgspec.structs import replace

from mapping.dates.iso import read_iso
from mapping.dates.undated import says_no_date
from mapping.languages.codes import short_language_tag
from mapping.languages.prose import differs_by_part
from mapping.model import TEXT, Condition, Statement
from mapping.origins import inherited_origin, rule_origin
from mapping.schemas.crosswalk import Inherit
from mapping.schemas.ead.conditions import (
    RESTRICTIONS,
    conditions_to_lend,
    decides_access,
    names_a_statement,
    restrictions,
)
from mapping.schemas.ead.hierarchy import MOST_ANCESTORS
from mapping.schemas.ead.links import DigitalLink
from mapping.schemas.ead.names import holder_name
from mapping.schemas.ead.rules import EAD
from mapping.schemas.ead.units import Unit, own_language

if TYPE_CHECKING:
    from mapping.settings import MappingSettings

_FROM_FALLBACK_TITLE: Final = rule_origin("ead.fallback-title")
_FROM_REPOSITORY: Final = rule_origin("ead.repository")
_FROM_MEDIA_TYPE: Final = rule_origin("ead.media-type")

# Statements by the id of the rule that made them.
Described = dict[str, list[Statement]]

# Carried down whatever `inherit` says: without them no item could be delivered.
_MANDATORY: Final = ("ead.repository", "ead.media-type")
_DATE: Final = "ead.ancestor-date"
_ORIGINATION: Final = "ead.origination"
_DONOR: Final = "ead.donor"
# For each value of the setting `inherit`, the rules whose statements are passed down.
_INHERITED_UNDER: Final = {
    "none": (Inherit.ALWAYS,),
    "creator-and-language": (Inherit.ALWAYS, Inherit.BY_DEFAULT),
    "all": (Inherit.ALWAYS, Inherit.BY_DEFAULT, Inherit.WITH_ALL),
}


def describe(
    unit: Unit,
    links: list[DigitalLink],
    conditions: list[Condition],
    language: str,
    settings: "MappingSettings",
) -> Described:
    """The unit's own statements, with those that it inherits. `conditions` are the unit's own.

    This also notes on the unit what its children inherit, so parents must be described first.
    """
    own = _own_statements(unit, language, settings) | _mandatory(unit, links)
    if not unit.title:
        label = next((own[key][0].value for key in ("ead.date", "ead.identifier") if key in own), "")
        unit.title = label or (unit.parent.title if unit.parent else "")
        own["ead.fallback-title"] = [Statement("dc:title", unit.title, TEXT, _FROM_FALLBACK_TITLE)]
    inherited = _not_overruled(unit.parent.inheritable or {}, conditions) if unit.parent else {}
    if unit.children:
        source = f"{unit.level or 'unit'} '{unit.title[:60]}'"
        unit.inheritable = _joined(_lent(unit, own, source, settings), inherited)
        unit.conditions = conditions_to_lend(
            [*conditions, *(unit.parent.conditions if unit.parent else ())], source
        )
    if "ead.date" in own or "ead.normal-date" in own:
        inherited = {key: statements for key, statements in inherited.items() if key != _DATE}
    return _joined(own, inherited)


def _own_statements(unit: Unit, language: str, settings: "MappingSettings") -> Described:
    found: Described = {}
    for path, elements in _parts(unit).items():
        for element in elements if EAD.takes(path) else ():
            around = _language_around(element, unit) or language
            for rule, statement in EAD.apply(
                path, element, short_language_tag(own_language(element)), around
            ):
                if statement.value:
                    found.setdefault(rule.id, []).append(statement)
    if _ORIGINATION in found:
        _sort_originators(found, settings)
    return found


def _parts(unit: Unit) -> dict[str, list[_Element]]:
    """The unit's elements by path. A date inside the title counts as a date of the unit too."""
    parts = unit.parts
    inner = [
        date for title in parts.get("did/unittitle", ()) if len(title) for date in title.iter("{*}unitdate")
    ]
    if inner:
        parts = parts | {"did/unitdate": parts.get("did/unitdate", []) + inner}
    return parts | {name: restrictions(unit, name) for name in RESTRICTIONS if name in parts}


def _language_around(element: _Element, unit: Unit) -> str:
    """The language of the one paragraph that a note may have, or else of the `did` or group that holds it."""
    inside = list(element.iterchildren("{*}p")) if len(element) else []
    if len(languages := {own_language(child) for child in inside}) == 1 and (only := languages.pop()):
        return short_language_tag(only)
    holder = element.getparent()
    return "" if holder is None or holder is unit.element else short_language_tag(own_language(holder))


def _sort_originators(found: Described, settings: "MappingSettings") -> None:
    """Apply the setting `origination`, and file donors under a key of their own.

    A donor under the originators' key would keep the unit from inheriting its ancestor's originator.
    """
    for statement in found.pop(_ORIGINATION):
        if statement.predicate == "dc:creator" and settings.origination == "contributor":
            statement = replace(statement, predicate="dc:contributor")
        key = _DONOR if statement.predicate == "dcterms:provenance" else _ORIGINATION
        found.setdefault(key, []).append(statement)


def _mandatory(unit: Unit, links: list[DigitalLink]) -> Described:
    """The data provider and the edm:type, where the unit itself states them."""
    found = {}
    for repository in unit.parts.get("did/repository", ())[:1]:
        if name := holder_name(repository):
            found["ead.repository"] = [Statement("edm:dataProvider", name, TEXT, _FROM_REPOSITORY)]
    if kind := next((link.edm_type for link in links if link.edm_type), ""):
        found["ead.media-type"] = [Statement("edm:type", kind, TEXT, _FROM_MEDIA_TYPE)]
    return found


def _lent(unit: Unit, own: Described, source: str, settings: "MappingSettings") -> Described:
    """Those of the unit's own statements that its children inherit. `source` names the unit."""
    when = _INHERITED_UNDER[settings.inherit]
    keys = [*_MANDATORY, *(rule.id for rule in EAD.rules if rule.inherit in when)]
    lent = {key: own[key] for key in keys if key in own}
    if differs_by_part(unit.text("did/langmaterial")):
        lent["ead.language"] = []  # the empty entry also blocks the language of any level further up
    if settings.inherit != "none":
        written = [s for s in own.get("ead.date", ()) if not says_no_date(s.value)]
        normal = [s for s in own.get("ead.normal-date", ()) if read_iso(s.value)]
        dates = written or [replace(s, predicate="dc:date") for s in normal]
        lent |= {key: found for key, found in ((_DATE, dates), (_DONOR, own.get(_DONOR))) if found}
    return {key: [_as_inherited(s, key, source) for s in statements] for key, statements in lent.items()}


def _as_inherited(statement: Statement, key: str, source: str) -> Statement:
    # Who made or published the whole did not thereby make each thing in it.
    is_a_maker = statement.predicate in ("dc:creator", "dc:publisher")
    return replace(
        statement,
        predicate="dc:contributor" if is_a_maker else statement.predicate,
        origin=inherited_origin(_ORIGINATION if key == _DONOR else key, source),
    )


def _not_overruled(inherited: Described, conditions: list[Condition]) -> Described:
    """The inherited statements, less the conditions of use or of access that the unit settles itself."""
    if not conditions:
        return inherited
    overruled = {"ead.conditions": names_a_statement(conditions), "ead.access": decides_access(conditions)}
    return {key: statements for key, statements in inherited.items() if not overruled.get(key)}


def _joined(own: Described, inherited: Described) -> Described:
    """A unit's own statements, and the inherited ones of each rule that gave it none.

    Conditions of use and access add up instead, because a unit's credit line lifts no ancestor's
    restriction.
    """
    joined = own | {key: statements for key, statements in inherited.items() if key not in own}
    for key in ("ead.conditions", "ead.access"):
        if key in own and key in inherited:
            said = {s.value for s in own[key]}
            joined[key] = own[key] + [s for s in inherited[key] if s.value not in said][:MOST_ANCESTORS]
    return joined
