"""Recognise a record's schema by looking at it, and find the records inside any wrapper."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Final

from lxml.etree import _Element

from mapping.namespaces import NAMESPACES, RDF, local_name, name_of_tag

LEGACY_ESE: Final = ("http://www.europeana.eu", "http://www.europeana.eu/")
_ESE: Final = tuple(f"{{{namespace}}}" for namespace in (NAMESPACES["ese"], *LEGACY_ESE))
_DUBLIN_CORE: Final = tuple(f"{{{NAMESPACES[prefix]}}}" for prefix in ("dc", "dcterms"))
_EDM_CLASSES: Final = ("edm:ProvidedCHO", "ore:Aggregation")
_ESE_WRAPPERS: Final = ("record", "metadata")


class Schema(StrEnum):
    """The schemas that Stook maps, in the order in which it prefers them."""

    EDM = "edm"
    EAD = "ead"
    ESE = "ese"
    OAI_DC = "oai_dc"


PREFERRED_FORMATS: Final = tuple(schema.value for schema in Schema)


def schema_of(element: _Element) -> Schema | None:
    """The element's schema if it is itself a record, and None if it is not."""
    tag = str(element.tag)
    if tag == RDF + "RDF" or name_of_tag(tag) in _EDM_CLASSES:
        return Schema.EDM
    children = [str(child.tag) for child in element.iterchildren("*")]
    if local_name(tag) == "ead" or any(local_name(child).lower() == "archdesc" for child in children):
        return Schema.EAD
    if any(child.startswith(_ESE) and local_name(child) not in _ESE_WRAPPERS for child in children):
        return Schema.ESE
    # An RSS channel has Dublin Core of its own, but its items are the records.
    if any(child.startswith(_DUBLIN_CORE) for child in children) and local_name(tag) != "channel":
        return Schema.ESE if tag.startswith(_ESE) else Schema.OAI_DC
    return None


def find_records(root: _Element) -> Iterator[tuple[Schema, _Element]]:
    """Each record under `root`, in document order, with its schema."""
    waiting = [root]
    while waiting:
        element = waiting.pop()
        schema = schema_of(element)
        if schema:
            yield schema, element
        else:
            waiting.extend(element.iterchildren("*", reversed=True))


def record_elements(root: _Element) -> list[_Element]:
    """The records of a file. An empty ESE record counts, so that it is reported and not passed over."""
    found = [element for _, element in find_records(root)]
    if not found:
        return []
    recognised = set(found)
    parents = dict.fromkeys(parent for element in found if (parent := element.getparent()) is not None)
    siblings = (child for parent in parents for child in parent.iterchildren(str(found[0].tag)))
    return found + [child for child in siblings if child not in recognised]


def format_family(prefix: str, namespace: str, schema: str) -> Schema | None:
    """Which of our schemas an offered metadata format is, going by all that the repository says of it."""
    said = f"{namespace} {schema}".lower()
    words = set(prefix.lower().replace("-", "_").split("_"))
    for family, signs in (
        (Schema.EDM, ("schemas/edm", "edm.xsd")),
        (Schema.EAD, ("isbn:1-931666-22-9", "loc.gov/ead", "ead3.archivists", "ead.xsd")),
        (Schema.ESE, ("schemas/ese", "ese-v")),
        (Schema.OAI_DC, ("oai/2.0/oai_dc",)),
    ):
        named = any(word.rstrip("0123456789.") in (family, f"ape{family}") for word in words)
        if named or prefix == family or any(sign in said for sign in signs):
            return family
    return None
