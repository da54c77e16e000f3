"""A unit's description: its own elements by the rule table, then what its ancestors lend it."""

import re
from typing import TYPE_CHECKING, Final

from lxml.etree import _Element
from msgspec.structs import replace

from mapping.enrichment.rights import is_accepted, mend_rights
from mapping.model import REFERENCE, TEXT, Statement, first
from mapping.namespaces import XML_LANG
from mapping.schemas.ead.links import DigitalLink
from mapping.schemas.ead.rules import RULES_BY_PATH, UNSTORED, each_name
from mapping.schemas.ead.text import attribute, text_of
from mapping.schemas.ead.units import Unit

if TYPE_CHECKING:
    from mapping.settings import MappingSettings

# Carried down whatever `inherit` says: without them no item could be delivered.
MANDATORY: Final = ("ead.repository", "ead.media-type", "ead.licence")
_RIGHTS_URI: Final = re.compile(
    r"https?://(?:www\.)?(?:(?:creativecommons|rightsstatements)\.org|europeana\.eu/(?:\w+/)*rights)/[\w./-]+"
)
_METADATA_LICENCE: Final = "ead"


def describe(unit: Unit, links: list[DigitalLink], settings: "MappingSettings") -> dict[str, list[Statement]]:
    """Statements by rule id. Also notes on the unit what its children may inherit."""
    found: dict[str, list[Statement]] = {}
    lendable = list(MANDATORY)
    for path, elements in _parts(unit).items():
        for rule in RULES_BY_PATH.get(path, ()):
            target = f"dc:{settings.origination}" if rule.id == "ead.origination" else rule.target
            origin = f"rule:{rule.id} ({path})"
            for element in elements:
                language = element.get(XML_LANG) or element.get("lang")
                form = "@" + language if language and target != "dc:language" else TEXT
                made = [Statement(target, value, form, origin) for value in rule.extract(element) if value]
                if made:
                    found.setdefault(rule.id, []).extend(made)
            if settings.inherit != "none" and rule.inherit in ("default", settings.inherit):
                lendable.append(rule.id)
    found |= _mandatory(unit, links)
    if not unit.title:
        label = next((found[key][0].value for key in ("ead.date", "ead.identifier") if key in found), "")
        unit.title = label or (unit.parent.title if unit.parent else "")
        found["ead.fallback-title"] = [Statement("dc:title", unit.title, TEXT, "rule:ead.fallback-title")]
    inherited = unit.parent.inheritable if unit.parent else {}
    if unit.children:
        lent = {key: found[key] for key in lendable if key in found}
        if settings.inherit == "all" and "ead.date" in found:
            lent["ead.ancestor-date"] = found["ead.date"]
        source = f"{unit.level or 'unit'} '{unit.title[:60]}'"
        unit.inheritable = inherited | {
            key: [replace(s, origin=f"inherited:{key} from {source}") for s in statements]
            for key, statements in lent.items()
        }
    return found | {key: statements for key, statements in inherited.items() if key not in found}


def _parts(unit: Unit) -> dict[str, list[_Element]]:
    parts = unit.parts
    inner = [
        date for title in parts.get("did/unittitle", ()) if len(title) for date in title.iter("{*}unitdate")
    ]
    if inner:
        parts = parts | {"did/unitdate": parts.get("did/unitdate", []) + inner}
    if "userestrict" in parts:
        parts = parts | {"userestrict": _conditions(unit)}
    return parts


def _mandatory(unit: Unit, links: list[DigitalLink]) -> dict[str, list[Statement]]:
    found = {}
    for repository in unit.parts.get("did/repository", ())[:1]:
        name = next(iter(each_name(repository))) if repository.find("{*}address") is None else ""
        if name := name or text_of(repository, ("address", "extref")):
            found["ead.repository"] = [Statement("edm:dataProvider", name, TEXT, "rule:ead.repository")]
    if kind := next((link.edm_type for link in links if link.edm_type), ""):
        found["ead.media-type"] = [Statement("edm:type", kind, TEXT, "rule:ead.media-type")]
    conditions = _conditions(unit) if "userestrict" in unit.parts else []
    if licence := _licence(conditions):
        found["ead.licence"] = [Statement("edm:rights", licence, REFERENCE, "rule:ead.licence")]
    elif any(map(text_of, conditions)):
        found["ead.licence"] = []  # it has conditions of its own, so an ancestor's licence is not its
    return found


def _conditions(unit: Unit) -> list[_Element]:
    """The innermost userestrict elements that speak of the objects, those typed for them first."""
    found = (inner for part in unit.parts.get("userestrict", ()) for inner in part.iter("{*}userestrict"))
    typed = [
        (attribute(part, "type", "localtype"), part) for part in found if part.find("{*}userestrict") is None
    ]
    return [
        part for kind, part in sorted(typed, key=lambda pair: pair[0] != "dao") if kind != _METADATA_LICENCE
    ]


def _licence(conditions: list[_Element]) -> str:
    for part in conditions:
        hrefs = [href for inner in part.iter("*") if (href := attribute(inner, "href"))]
        texts = [text_of(inner).rstrip(".") for inner in part.iter("*")]
        named: list[str] = [uri.rstrip(".") for uri in _RIGHTS_URI.findall(" ".join([*hrefs, texts[0]]))]
        named = named or [text for text in texts if len(text) < 40 and is_accepted(mend_rights(text))]
        # A licence that Europeana refuses must not give way to an ancestor's or to a setting.
        if named or (hrefs and attribute(part, "type", "localtype") == "dao"):
            accepted = {mend_rights(name): name for name in named if is_accepted(mend_rights(name))}
            return " or ".join(accepted.values()) or (named or hrefs)[0]
    return ""


def unstored(unit: Unit) -> list[Statement]:
    texts = (text_of(element) for path in UNSTORED for element in unit.parts.get(path, ()))
    return [Statement("edm:unstored", text, TEXT, "rule:ead.other-text") for text in texts if text]


def with_type(statements: list[Statement], unit: Unit) -> list[Statement]:
    if first(statements, "dc:type") is None:
        statements.append(Statement("dc:type", unit.level or "archival unit", TEXT, "rule:ead.level"))
    return statements
