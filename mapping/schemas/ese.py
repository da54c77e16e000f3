"""ESE in either namespace, and oai_dc by the same rules."""

import re
from functools import lru_cache
from typing import Final

from lxml.etree import _Element

from mapping.enrichment.rights import mend_rights
from mapping.ids import local_id, short_hash, slug
from mapping.model import REFERENCE, TEXT, Item, Layer, MappingError, Naming, Node, Problem, Statement, first
from mapping.namespaces import RDF, XML_LANG, local_name, name_of_tag
from mapping.schemas.detect import LEGACY_ESE
from mapping.uris import is_web_address

# ESE element -> layer, node and EDM property. Dublin Core keeps its names, on the provider proxy.
ESE_FIELDS: Final = {
    "type": ("provider", "proxy", "edm:type"),
    "unstored": ("provider", "aggregation", "edm:unstored"),
    "provider": ("provider", "aggregation", "edm:provider"),
    "dataProvider": ("provider", "aggregation", "edm:dataProvider"),
    "rights": ("provider", "aggregation", "edm:rights"),
    "isShownAt": ("provider", "aggregation", "edm:isShownAt"),
    "isShownBy": ("provider", "aggregation", "edm:isShownBy"),
    "object": ("provider", "aggregation", "edm:object"),
    "UGC": ("provider", "aggregation", "edm:ugc"),
    "year": ("europeana", "proxy", "edm:year"),
    "userTag": ("europeana", "proxy", "edm:userTag"),
    "country": ("europeana", "aggregation", "edm:country"),
    "language": ("europeana", "aggregation", "edm:language"),
}
_FIELDS: Final = {name.lower(): target for name, target in ESE_FIELDS.items()}
_ADDRESSES: Final = ("edm:isShownAt", "edm:isShownBy", "edm:object", "edm:hasView")
_DCMI_TYPES: Final = {
    "text": "TEXT",
    "image": "IMAGE",
    "stillimage": "IMAGE",
    "sound": "SOUND",
    "movingimage": "VIDEO",
}


@lru_cache(maxsize=1024)
def _name(tag: str) -> str:
    legacy = tag[1:].partition("}")[0] in LEGACY_ESE
    name = "ese:" + local_name(tag) if legacy else name_of_tag(tag)
    return name.lower() if name.startswith("ese:") else name


def _text(element: _Element) -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""


def ese_identity(record: _Element) -> str:
    found: dict[str, str] = {}
    for element in record.iterchildren("*"):
        name = _name(str(element.tag))
        if name in ("ese:uri", "ese:isshownat", "ese:isshownby", "dc:identifier"):
            value = _text(element).strip()
            if is_web_address(value):
                found.setdefault("address" if name == "dc:identifier" else name, value)
            elif value and name in ("ese:uri", "dc:identifier"):
                found.setdefault(name, value)
    order = ("ese:uri", "ese:isshownat", "ese:isshownby", "address", "dc:identifier")
    return next((found[name] for name in order if name in found), "")


def _local_id(identity: str) -> str:
    if match := re.search(r"/resolve/record/[^/]+/([^/]+)$", identity):
        return slug(match[1])
    # Without scheme and host, so that a site's move to https changes no id.
    result = local_id(re.sub(r"^https?://", "http://", identity, flags=re.IGNORECASE))
    result = result if result.strip("_") else slug(identity)
    # An id cannot spell other letters, and would be the same for all words of one length.
    return (
        result
        if identity.isascii()
        else slug(f"{result}_{short_hash(identity.partition('://')[2] or identity)}")
    )


def map_ese(record: _Element, identity: str, plain_dc: bool) -> Item:
    identity = _local_id(identity)
    item = Item(Naming(identity, named=False), identity, Layer())
    inherited = record.get(XML_LANG)
    for element in record.iterchildren("*"):
        name, value = _name(str(element.tag)), _text(element)
        if name.startswith(("dc:", "dcterms:")):
            language = element.get(XML_LANG, inherited)
            if not value.strip() and (resource := element.get(RDF + "resource")):
                item.provider.proxy.append(Statement(name, resource, REFERENCE))
            else:
                item.provider.proxy.append(Statement(name, value, "@" + language if language else TEXT))
        elif name.startswith("ese:") and name[4:] in _FIELDS:
            _add_field(item, name[4:], value)
        elif name == "ese:uri" and is_web_address(value.strip()):
            item.europeana.proxy.append(Statement("owl:sameAs", value, REFERENCE, "rule:ese.uri"))
        elif name != "ese:hasobject":
            item.problems.append(Problem("ese.foreign", name, value.strip()))
    if not item.provider.proxy and not item.provider.aggregation:
        raise MappingError("the record is empty")
    _read_dublin_core(item.provider, plain_dc)
    addresses = (s.value.strip() for s in item.provider.aggregation if s.predicate in _ADDRESSES)
    item.provider.nodes = [
        Node("edm:WebResource", a, []) for a in dict.fromkeys(addresses) if is_web_address(a)
    ]
    return item


def _add_field(item: Item, name: str, value: str) -> None:
    layer, node, predicate = _FIELDS[name]
    statements: list[Statement] = getattr(getattr(item, layer), node)
    form = TEXT
    if predicate in (*_ADDRESSES, "edm:rights") and is_web_address(value.strip()):
        form = REFERENCE
        earlier = first(statements, predicate)
        if predicate == "edm:isShownBy" and earlier and earlier.is_reference and earlier.value != value:
            predicate = "edm:hasView"
    statements.append(Statement(predicate, value, form, f"rule:ese.{name}"))


def _read_dublin_core(layer: Layer, plain_dc: bool) -> None:
    """Take from Dublin Core what ESE has fields for, where the record states it outright."""
    stated = {s.predicate for s in (*layer.proxy, *layer.aggregation) if s.value.strip()}
    licences = {
        mend_rights(s.value.strip()): s
        for s in layer.proxy
        if s.predicate in ("dc:rights", "dcterms:license")
    }
    named = [
        uri for uri in licences if re.match(r"https?://(www\.)?(creativecommons|rightsstatements)\.org/", uri)
    ]
    # Several, or one that Europeana refuses, make the item invalid: a setting must not overrule them.
    if "edm:rights" not in stated and named:
        basis = licences[named[0]].value
        layer.aggregation.append(
            Statement("edm:rights", " or ".join(named), REFERENCE, "rule:dc.rights", basis)
        )
    if not plain_dc:
        return
    for statement in list(layer.proxy):
        value = statement.value.strip()
        kind = _DCMI_TYPES.get(value.rpartition("/")[2].lower().replace(" ", ""))
        if statement.predicate == "dc:identifier" and is_web_address(value) and "edm:isShownAt" not in stated:
            layer.aggregation.append(Statement("edm:isShownAt", value, REFERENCE, "rule:dc.identifier"))
            stated.add("edm:isShownAt")
        elif statement.predicate == "dc:type" and kind and "edm:type" not in stated:
            layer.proxy.append(Statement("edm:type", kind, TEXT, "rule:dc.type", value))
            stated.add("edm:type")
