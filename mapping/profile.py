"""The EDM property table: what each class may hold, in XSD order. Drives writers and validator."""

import re
from collections.abc import Callable
from datetime import date
from enum import StrEnum
from typing import Final

from msgspec import Struct

from mapping.model import OWN, REFERENCE, TEXT, Node, Statement, is_typed, typed_form
from mapping.namespaces import XSD

EDM_TYPES: Final = ("TEXT", "IMAGE", "SOUND", "VIDEO", "3D")
COUNTRIES: Final = frozenset(
    "Albania|Andorra|Armenia|Australia|Austria|Azerbaijan|Belarus|Belgium|Bosnia and Herzegovina|Bulgaria|"
    "Canada|China|Croatia|Cyprus|Czech Republic|Denmark|Estonia|Europe|Finland|France|Georgia|Germany|Greece|"
    "Holy See (Vatican City State)|Hungary|Iceland|India|Ireland|Israel|Italy|Japan|Kazakhstan|"
    "Korea, Republic of|Latvia|Lebanon|Liechtenstein|Lithuania|Luxembourg|Malta|Moldova|Monaco|Montenegro|"
    "Netherlands|North Macedonia|Norway|Poland|Portugal|Romania|Russia|San Marino|Serbia|Slovakia|Slovenia|"
    "Spain|Sweden|Switzerland|Turkey|Ukraine|United Kingdom|United States of America".split("|")
)
PORTAL_LANGUAGES: Final = frozenset(
    "ar az be bg bs ca cs cy da de el en es et eu fi fr ga gd gl he hi hr hu hy ie is it ja ka ko lt lv mk "
    "mt mul nl no pl pt ro ru sk sl sq sr sv tr uk yi zh".split()
)
_COLOUR_SPACES: Final = frozenset(
    "CMY CMYK HCL HCLp HSB HSI HSL HSV HWB LCHab LCHuv LMS Lab Log Luv OHTA RGB Rec601Luma Rec601YCbCr "
    "Rec709Luma Rec709YCbCr XYZ YCC YCbCr YDbDr YIQ YPbPr YUV grayscale other sRGB scRGB xyY".split()
)
TAGGABLE: Final = frozenset(
    "dc:coverage dc:description dc:format dc:relation dc:rights dc:source dc:subject dc:title dc:type "
    "dcterms:alternative dcterms:hasPart dcterms:isPartOf dcterms:isReferencedBy dcterms:medium "
    "dcterms:provenance dcterms:references dcterms:spatial dcterms:tableOfContents dcterms:temporal "
    "edm:currentLocation edm:hasType edm:isRelatedTo".split()
)
CONFIDENCE: Final = re.compile(r"\s*\+?(0+\.?[0-9]*|\.[0-9]+|0*1(\.0*)?)\s*\Z")


class Takes(StrEnum):
    """The kind of value that a property takes."""

    REFERENCE = "R"
    LITERAL = "L"
    EITHER = "E"  # a reference or a literal
    CHECKED = "V"  # a literal that must pass the property's check
    NESTED = "N"  # a quality annotation, written inside the property


class Property(Struct, frozen=True):
    """What the XSD allows of one property in one class."""

    takes: Takes
    single: bool
    required: bool
    position: int  # properties with the same position may come in any order
    check: Callable[[str], object] | None = None  # only where it takes a checked value
    datatype: str = ""
    free: bool = False  # it takes any number of texts


def _is_date(value: str) -> bool:
    try:
        return date.fromisoformat(value[:10]).isoformat() == value.removesuffix("Z")
    except ValueError:
        return False


_WHOLE: Final = re.compile(r"\s*[+-]?[0-9]{1,18}\s*\Z", re.ASCII).match
_COUNT: Final = re.compile(r"\s*\+?[0-9]{1,18}\s*\Z", re.ASCII).match
_DECIMAL: Final = re.compile(r"\s*[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?\s*\Z", re.ASCII).match

# Properties whose text is checked, with the datatype that the XSD makes them carry.
_CHECKED: Final[dict[str, tuple[Callable[[str], object], str]]] = {
    "edm:type": (EDM_TYPES.__contains__, ""),
    "edm:ugc": ("true".__eq__, ""),
    "edm:europeanaProxy": (("true", "false").__contains__, ""),
    "edm:country": (COUNTRIES.__contains__, ""),
    "edm:language": (PORTAL_LANGUAGES.__contains__, ""),
    "edm:hasColorSpace": (_COLOUR_SPACES.__contains__, ""),
    "edm:componentColor": (re.compile(r"[0-9A-Fa-f]{6}\Z").match, "hexBinary"),
    "ebucore:orientation": (("landscape", "portrait").__contains__, "string"),
    "ebucore:fileByteSize": (_WHOLE, "long"),
    "ebucore:frameRate": (_DECIMAL, "double"),
    "cc:deprecatedOn": (_is_date, "date"),
    **dict.fromkeys(("edm:codecName", "ebucore:hasMimeType", "ebucore:duration"), (lambda _: True, "")),
    **dict.fromkeys(("wgs84_pos:lat", "wgs84_pos:long", "wgs84_pos:alt"), (_DECIMAL, "")),
    **dict.fromkeys(("edm:pointCount", "edm:polygonCount", "edm:vertexCount"), (_COUNT, "")),
    **dict.fromkeys(
        ("ebucore:width", "ebucore:height", "ebucore:sampleSize", "ebucore:sampleRate"), (_WHOLE, "integer")
    ),
    **dict.fromkeys(
        ("edm:spatialResolution", "ebucore:bitRate", "ebucore:audioChannelNumber"),
        (_COUNT, "nonNegativeInteger"),
    ),
}


def _names(listing: str) -> list[str]:
    """Expand "dc: a b edm: c" to dc:a, dc:b, edm:c."""
    names = []
    prefix = ""
    for word in listing.split():
        if word.endswith(":"):
            prefix = word
        else:
            names.append(prefix + word)
    return names


REFERENCES: Final = frozenset(
    _names("""edm: aggregatedCHO hasMet hasView incorporates isDerivativeOf isNextInSequence
    isRepresentationOf isShownAt isShownBy isSimilarTo isSuccessorOf landingPage object preview realizes
    rights intendedUsage hasURL ore: proxyFor proxyIn lineage aggregates owl: sameAs rdf: type rdfs: seeAlso
    skos: broader narrower related broadMatch narrowMatch relatedMatch exactMatch closeMatch inScheme
    svcs: has_service doap: implements odrl: inheritFrom hasPolicy schema: digitalSourceType
    foaf: homepage logo oa: hasTarget hasBody""")
)
_LITERALS: Final = frozenset(
    _names("""dc: identifier language title dcterms: alternative title foaf: name rdf: value
    skos: prefLabel altLabel hiddenLabel note notation
    edm: begin end acronym collectionName datasetName completeness userTag year equivalentPID replacesPID
    rdaGr2: dateOfBirth dateOfDeath dateOfEstablishment dateOfTermination gender""")
)


def _takes(name: str, *, text_pid: bool) -> Takes:
    if name == "edm:pid":
        return Takes.LITERAL if text_pid else Takes.EITHER
    if name == "dqv:hasQualityAnnotation":
        return Takes.NESTED
    if name in _CHECKED:
        return Takes.CHECKED
    if name in REFERENCES:
        return Takes.REFERENCE
    return Takes.LITERAL if name in _LITERALS else Takes.EITHER


def _table(*listings: str, text_pid: bool = False) -> dict[str, Property]:
    """A class's properties, from listings in XSD order.

    After a name, ! means exactly one, ? at most one, and + at least one. The properties of a listing in
    parentheses may come in any order. `text_pid` says that this class takes edm:pid only as text.
    """
    table: dict[str, Property] = {}
    for listing in listings:
        shared = len(table) if listing.startswith("(") else None
        for word in _names(listing.strip("()")):
            name = word.rstrip("!?+")
            check, datatype = _CHECKED.get(name, (None, ""))
            takes = _takes(name, text_pid=text_pid)
            single = word.endswith(("!", "?"))
            table[name] = Property(
                takes,
                single=single,
                required=word.endswith(("!", "+")),
                position=len(table) if shared is None else shared,
                check=check,
                datatype=datatype and XSD + datatype,
                free=not single and takes in (Takes.EITHER, Takes.LITERAL),
            )
    return table


_DUBLIN_CORE: Final = """(dc: contributor coverage creator date description format identifier language
    publisher relation rights source subject title type dcterms: alternative conformsTo created extent
    hasFormat hasPart hasVersion isFormatOf isPartOf isReferencedBy isReplacedBy isRequiredBy issued
    isVersionOf medium provenance references replaces requires spatial tableOfContents temporal)"""
_OBJECT: Final = """edm: currentLocation? hasMet hasType incorporates isDerivativeOf isNextInSequence
    isRelatedTo isRepresentationOf? isSimilarTo isSuccessorOf realizes pid"""
_AGGREGATION: Final = """edm: aggregatedCHO! dataProvider? hasView isShownAt? isShownBy? object? provider!
    dc: rights edm: rights! ugc? intermediateProvider"""
_AGENT: Final = """skos: prefLabel altLabel note dc: date identifier dcterms: hasPart isPartOf
    edm: begin? end? hasMet isRelatedTo foaf: name rdaGr2: biographicalInformation dateOfBirth? dateOfDeath?
    dateOfEstablishment? dateOfTermination? gender? placeOfBirth placeOfDeath professionOrOccupation
    owl: sameAs"""

DUBLIN_CORE: Final = frozenset(_table(_DUBLIN_CORE))
_CONTEXTUAL: Final = {
    "edm:WebResource": _table(
        """edm: pid dc: creator description format rights source type title language dcterms: conformsTo
        created extent hasPart isFormatOf isPartOf issued temporal edm: isNextInSequence? rights? owl: sameAs
        rdf: type? edm: codecName? ebucore: hasMimeType? fileByteSize? duration? width? height?
        edm: spatialResolution? ebucore: sampleSize? sampleRate? bitRate? frameRate? edm: hasColorSpace?
        componentColor pointCount? polygonCount? vertexCount? rdfs: seeAlso ebucore: orientation?
        audioChannelNumber? dcterms: isReferencedBy edm: preview? svcs: has_service edm: type?
        schema: digitalSourceType? edm: intendedUsage""",
        text_pid=True,
    ),
    "edm:Agent": _table(_AGENT),
    "edm:Place": _table(
        """wgs84_pos: lat? long? alt? skos: prefLabel altLabel note dcterms: hasPart isPartOf
        edm: isNextInSequence? owl: sameAs"""
    ),
    "edm:TimeSpan": _table(
        """skos: prefLabel altLabel note dcterms: hasPart isPartOf edm: begin? end? isNextInSequence?
        owl: sameAs skos: hiddenLabel notation?"""
    ),
    "skos:Concept": _table(
        """(skos: prefLabel altLabel broader narrower related broadMatch narrowMatch relatedMatch exactMatch
        closeMatch note notation inScheme)"""
    ),
}
_LICENCE: Final = _table("odrl: inheritFrom! cc: deprecatedOn?")
_SERVICE: Final = _table("dcterms: conformsTo+ doap: implements")

EXTERNAL: Final = {
    "edm:ProvidedCHO": _table(_DUBLIN_CORE, _OBJECT, "edm: type! owl: sameAs", text_pid=True),
    **_CONTEXTUAL,
    "ore:Aggregation": _table(_AGGREGATION, "dcterms: created? modified?"),
    "cc:License": _LICENCE,
    "svcs:Service": _SERVICE,
}
# In the order that the internal XSD demands.
INTERNAL: Final = {
    "edm:ProvidedCHO": _table("owl: sameAs"),
    **_CONTEXTUAL,
    "ore:Aggregation": _table(_AGGREGATION, "dqv: hasQualityAnnotation dcterms: created? modified?"),
    "ore:Proxy": _table(
        _DUBLIN_CORE,
        _OBJECT,
        "edm: europeanaProxy? userTag year ore: proxyFor? proxyIn lineage edm: type? owl: sameAs",
    ),
    "edm:EuropeanaAggregation": _table(
        """dc: creator? edm: aggregatedCHO! dataProvider? provider? collectionName? datasetName? country!
        hasView isShownBy? preview? landingPage? language! rights? ore: aggregates edm: completeness?
        dcterms: created? modified? dqv: hasQualityAnnotation"""
    ),
    "cc:License": _LICENCE,
    "foaf:Organization": _table(_AGENT, "edm: acronym foaf: homepage? logo?"),
    "svcs:Service": _SERVICE,
    "edm:PersistentIdentifier": _table(
        """rdf: value! skos: notation edm: hasURL dcterms: created? creator? odrl: hasPolicy? skos: inScheme?
        edm: equivalentPID replacesPID"""
    ),
    "edm:PersistentIdentifierScheme": _table("dcterms: title"),
}
MOST_COLOURS: Final = 6
LANGUAGE_TAG: Final = re.compile(r"[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*\Z")
WEB_ADDRESSES: Final = frozenset(_names("edm: isShownAt isShownBy object hasView preview"))
# For the metadata tier, an entity is complete with all of its class's first properties and one of the second.
COMPLETE_WITH: Final = {
    "edm:Agent": (
        {"skos:prefLabel"},
        _names(
            "edm: begin end rdaGr2: dateOfBirth dateOfDeath placeOfBirth placeOfDeath professionOrOccupation"
        ),
    ),
    "skos:Concept": ({"skos:prefLabel"}, _names("skos: note broader narrower related exactMatch closeMatch")),
    "edm:Place": ({"skos:prefLabel", "wgs84_pos:lat"}, ["wgs84_pos:long"]),
    "edm:TimeSpan": ({"edm:begin"}, ["edm:end"]),
}


def is_complete(entity: Node) -> bool:
    stated = {s.predicate for s in entity.statements if s.value.strip()}
    needs_all, needs_one = COMPLETE_WITH[entity.kind]
    return needs_all <= stated and not stated.isdisjoint(needs_one)


_TAKE_NO_TEXT: Final = (Takes.REFERENCE, Takes.NESTED)


def refusal(statement: Statement, rule: Property | None) -> str:
    """Why the XSD would refuse this statement, or "" if it would not."""
    if rule is None:
        return "this class has no such property"
    takes, form = rule.takes, statement.form
    if takes is Takes.EITHER:
        return ""
    if form in (REFERENCE, OWN):
        is_own_annotation = form == OWN and takes is Takes.NESTED
        return "" if is_own_annotation or takes is Takes.REFERENCE else "it takes text, not a reference"
    if takes in _TAKE_NO_TEXT:
        return "it takes a reference, not text"
    if rule.check and not rule.check(statement.value):
        return "the value is not one that it takes"
    return ""


def loses_detail(statement: Statement, rule: Property) -> bool:
    """Whether the XSD takes the value only without its language or datatype."""
    if statement.form == TEXT:
        return False
    if rule.takes is Takes.CHECKED:
        return statement.form != typed_form(rule.datatype)
    return rule.takes is Takes.EITHER and is_typed(statement.form)
