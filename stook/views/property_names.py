"""Properties by the names that curators know."""

import re
from typing import Final

PROPERTY_NAMES: Final = {
    "dc:title": "Title",
    "dcterms:alternative": "Other title",
    "dc:description": "Description",
    "dc:subject": "Subject",
    "dc:type": "Kind of object",
    "dc:creator": "Creator",
    "dc:contributor": "Contributor",
    "dc:publisher": "Publisher",
    "dc:date": "Date",
    "dcterms:created": "Date of making",
    "dcterms:issued": "Date of publication",
    "dcterms:temporal": "Period",
    "dcterms:spatial": "Place",
    "dc:coverage": "Coverage",
    "dc:format": "Format",
    "dcterms:medium": "Material",
    "dcterms:extent": "Extent",
    "dc:language": "Language",
    "dc:identifier": "Identifier",
    "dc:source": "Source",
    "dc:relation": "Relation",
    "dcterms:isPartOf": "Part of",
    "dcterms:provenance": "Provenance",
    "dc:rights": "Words on rights",
    "edm:rights": "Rights statement",
    "edm:type": "Type of media",
    "edm:dataProvider": "Institution",
    "edm:isShownAt": "Page",
    "edm:isShownBy": "File",
    "edm:object": "Thumbnail",
}
_CLASSES: Final = {
    "edm:Agent": "person",
    "skos:Concept": "concept",
    "edm:Place": "place",
    "edm:TimeSpan": "period",
}
_OF_RULES: Final = {"stook:rightsWords": PROPERTY_NAMES["dc:rights"]}
_IN_WORDS: Final = PROPERTY_NAMES | _CLASSES | _OF_RULES


def property_name(predicate: str) -> str:
    return f"{PROPERTY_NAMES[predicate]} ({predicate})" if predicate in PROPERTY_NAMES else predicate


def with_plain_names(text: str) -> str:
    """A sentence with the properties and classes that it names put in words."""
    text = text.replace("a fully described", "a vocabulary's entry for a")
    return re.sub(r"\b\w+:\w+", lambda found: _IN_WORDS.get(found[0], found[0]), text)
