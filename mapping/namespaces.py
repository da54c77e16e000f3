"""Prefixes. Statements name a known property as "dc:title" and any other by its whole URI."""

from functools import lru_cache
from typing import Final

NAMESPACES: Final = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "ore": "http://www.openarchives.org/ore/terms/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "rdaGr2": "http://rdvocab.info/ElementsGr2/",
    "wgs84_pos": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "ebucore": "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#",
    "cc": "http://creativecommons.org/ns#",
    "odrl": "http://www.w3.org/ns/odrl/2/",
    "svcs": "http://rdfs.org/sioc/services#",
    "doap": "http://usefulinc.com/ns/doap#",
    "dqv": "http://www.w3.org/ns/dqv#",
    "oa": "http://www.w3.org/ns/oa#",
    "dcat": "http://www.w3.org/ns/dcat#",
    "schema": "https://schema.org/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "dcmitype": "http://purl.org/dc/dcmitype/",
    "cld": "http://purl.org/cld/terms/",
    "imls": "http://imlsdcc.grainger.uiuc.edu/profile#",
    "ese": "http://www.europeana.eu/schemas/ese/",
}
_PREFIXES: Final = {uri: prefix for prefix, uri in NAMESPACES.items()}

RDF: Final = "{" + NAMESPACES["rdf"] + "}"
EDM: Final = "{" + NAMESPACES["edm"] + "}"
XSD: Final = NAMESPACES["xsd"]
XML_LANG: Final = "{http://www.w3.org/XML/1998/namespace}lang"
XML_BASE: Final = "{http://www.w3.org/XML/1998/namespace}base"


@lru_cache(maxsize=4096)
def name_of_tag(tag: str) -> str:
    """ "{http://purl.org/dc/elements/1.1/}title" gives "dc:title"."""
    namespace, _, local = tag[1:].partition("}") if tag[0] == "{" else ("", "", tag)
    prefix = _PREFIXES.get(namespace)
    return f"{prefix}:{local}" if prefix else namespace + local


@lru_cache(maxsize=4096)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def shorten(uri: str) -> str:
    cut = max(uri.rfind("#"), uri.rfind("/")) + 1
    prefix = _PREFIXES.get(uri[:cut])
    return f"{prefix}:{uri[cut:]}" if prefix else uri


def expand(name: str) -> str:
    prefix, _, local = name.partition(":")
    return NAMESPACES[prefix] + local if prefix in NAMESPACES else name
