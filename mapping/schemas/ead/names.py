"""People, bodies, places and terms in a finding aid: what each is to the object, and its authority link."""

from collections.abc import Iterator
from typing import Final

from lxml.etree import _Element

from mapping.model import TEXT, tagged_form
from mapping.schemas.authorities import authority_link
from mapping.schemas.crosswalk import Extractor, Value, link
from mapping.schemas.ead.text import attribute, name_of, text_of
from mapping.schemas.ead.units import own_language
from mapping.schemas.roles import PROPERTY_OF_ROLE, RoleKind, kind_of_marc_field, kind_of_role

NAMES: Final = ("persname", "corpname", "famname", "name")
BY_ROLE: Final = tuple(PROPERTY_OF_ROLE.values())
_NAME_TAGS: Final = tuple(f"{{*}}{name}" for name in NAMES)
# A name in these belongs to the work that is cited.
_CITATIONS: Final = frozenset({"bibref", "archref", "bibliography"})


def entry(element: _Element, target: str = "", form: str | None = None) -> Iterator[Value]:
    """An element's text, and beside it the link that its authority number gives."""
    text = text_of(element)
    language = own_language(element)
    if not text and name_of(element) != "name":
        text = " ".join(element.get("normal", "").split())
    yield Value(text, tagged_form(language) if language else form, target)
    if not (len(element) or element.attrib):
        return
    parts = list(element.iterchildren("{*}part"))
    # The number of one part of a compound heading names that part, not the whole.
    for holder in (element, *parts) if len(parts) == 1 else (element,):
        if identifier := attribute(holder, "authfilenumber", "identifier"):
            source = attribute(holder, "source") or attribute(element, "source")
            if uri := authority_link(source, identifier):
                yield link(uri, target, text)


def _role(element: _Element) -> str:
    return attribute(element, "role", "relator") if element.attrib else ""


def _names_in(element: _Element) -> list[_Element]:
    """The outermost names: a name may hold another."""
    return [
        name
        for name in element.iter(*_NAME_TAGS)
        if name_of(name.getparent()) not in NAMES  # type: ignore[arg-type]
    ]


def originators(origination: _Element) -> Iterator[Value]:
    """each name, else the text; a role or label may make it another property"""
    label = attribute(origination, "label", "localtype")
    labelled = RoleKind.CONTRIBUTOR if label.lower() == "pre" else kind_of_role(label)
    names = _names_in(origination)
    if len(names) == 1 and (text := text_of(names[0])).count("(") > text.count(")"):
        names = []  # its tag ends too early: "<persname>Doe (cartographer</persname>, 1740-1806)"
    for name in names or [origination]:
        role = _role(name)
        kind = (kind_of_role(role) or RoleKind.CONTRIBUTOR) if role else labelled
        if labelled is RoleKind.PROVENANCE or kind is RoleKind.STAFF:
            kind = RoleKind.PROVENANCE
        # "Creator" is only the usual label of an originator, so the setting decides as it does with none.
        is_usual = kind is RoleKind.CREATOR and (role or label).lower().strip(" :") in ("creator", "cre")
        yield from entry(name, "" if is_usual else PROPERTY_OF_ROLE.get(kind, ""), TEXT)


def indexed_names(index: _Element) -> Iterator[Value]:
    """each name; its role, else its MARC field, may make it another property"""
    for name in _names_in(index):
        role = _role(name)
        kind = kind_of_role(role) if role else kind_of_marc_field(name.get("encodinganalog", ""))
        if kind is RoleKind.ORIGINATOR:
            kind = RoleKind.CONTRIBUTOR
        if kind is not RoleKind.STAFF:
            yield from entry(name, PROPERTY_OF_ROLE.get(kind, ""), TEXT)


def names_in_text(element: _Element) -> Iterator[Value]:
    """each name; a role may make it another property, but in a note never a creator"""
    is_about_the_object = name_of(element) in ("unittitle", "abstract", "scopecontent")
    for name in _names_in(element) if len(element) else ():
        kind = kind_of_role(_role(name))
        if kind is not RoleKind.STAFF and not _is_cited(name):
            target = (
                PROPERTY_OF_ROLE.get(kind, "") if is_about_the_object or kind is not RoleKind.CREATOR else ""
            )
            yield from entry(name, target, TEXT)


def _is_cited(element: _Element) -> bool:
    return any(name_of(above) in _CITATIONS for above in element.iterancestors())


def terms(*names: str) -> Extractor:
    """Make a reader of the terms with these element names, outside names and citations."""
    tags = [f"{{*}}{name}" for name in names]

    def extract(element: _Element) -> Iterator[Value]:
        for term in element.iter(*tags) if len(element) else ():
            if name_of(term.getparent()) not in NAMES and not _is_cited(term):  # type: ignore[arg-type]
                yield from entry(term)

    extract.__doc__ = "each " + ", ".join(f"`{name}`" for name in names)
    return extract


def holder_name(repository: _Element) -> str:
    """The institution that a `repository` names."""
    names = _names_in(repository) if repository.find("{*}address") is None else []
    return (text_of(names[0]) if names else "") or text_of(repository, ("address", "extref"))
