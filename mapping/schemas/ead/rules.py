"""The EAD crosswalk. docs/reference/crosswalks.md is generated from these tables."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Final

from lxml.etree import _Element

from mapping.profile import DUBLIN_CORE
from mapping.schemas.ead.text import attribute, name_of, text_of
from mapping.uris import is_web_address

NAMES: Final = ("persname", "corpname", "famname", "name")


def whole_text(element: _Element) -> Iterable[str]:
    """the whole text"""
    return (text_of(element),)


def text_without_genre(element: _Element) -> Iterable[str]:
    """the text, without a genre that stands alone"""
    running = (element.text or "").strip() or any((child.tail or "").strip() for child in element)
    return (text_of(element, () if running else ("genreform", "extent", "dimensions", "physfacet")),)


def each(*names: str) -> Callable[[_Element], Iterable[str]]:
    tags = [f"{{*}}{name}" for name in names]

    def extract(element: _Element) -> Iterable[str]:
        return [text_of(inner) for inner in element.iter(*tags)] if len(element) else ()

    extract.__doc__ = "each " + ", ".join(f"`{name}`" for name in names)
    return extract


def each_name(element: _Element) -> Iterable[str]:
    """each name, else the text"""
    return [text_of(name) for name in element.iter("*") if name_of(name) in NAMES] or whole_text(element)


def normal_date(element: _Element) -> Iterable[str]:
    """`@normal`, or `@standarddate` of each date and range"""
    if normal := "".join(element.get("normal", "").split()):
        # With era="bce" the digits are not ISO years, and would be read as ours.
        return () if element.get("era", "").lower().startswith("b") and normal[0] != "-" else (normal,)
    dates = [single.get("standarddate", "").strip() for single in element.iter("{*}datesingle")]
    for span in element.iter("{*}daterange"):
        ends = [span.find(f"{{*}}{name}") for name in ("fromdate", "todate")]
        written = [".." if end is None else end.get("standarddate", "").strip() for end in ends]
        dates += ["/".join(written)] * (all(written) and written != ["..", ".."])
    return dates


def each_date(element: _Element) -> Iterable[str]:
    """the text of each date and range"""
    texts = [text_of(single) for single in element.iter("{*}unitdate", "{*}datesingle")]
    for span in element.iter("{*}daterange"):
        ends = [
            "" if (end := span.find(f"{{*}}{name}")) is None else text_of(end)
            for name in ("fromdate", "todate")
        ]
        texts += [" - ".join(end or "?" for end in ends)] * any(ends)
    return texts


def each_measure(element: _Element) -> Iterable[str]:
    """each `extent`, `dimensions`, with its `@unit`"""
    texts = [
        (text_of(inner), inner.get("unit", "").strip())
        for inner in element.iter("{*}extent", "{*}dimensions")
    ]
    return [f"{text} {unit}".strip() if text[-1:].isdigit() else text for text, unit in texts]


def text_and_links(element: _Element) -> Iterable[str]:
    """the whole text, and each link's address"""
    hrefs = (
        attribute(inner, "href") for inner in element.iter("{*}extref", "{*}extptr", "{*}ref", "{*}archref")
    )
    return [text_of(element), *filter(is_web_address, hrefs)]


def each_language(element: _Element) -> Iterable[str]:
    """each `language`'s `@langcode`, else its text"""
    languages = [attribute(inner, "langcode") or text_of(inner) for inner in element.iter("{*}language")]
    return languages or whole_text(element)


@dataclass(frozen=True, slots=True)
class Rule:
    id: str  # stable: it is stored with every statement that the rule makes
    paths: tuple[str, ...]
    target: str
    extract: Callable[[_Element], Iterable[str]] = whole_text
    inherit: str = ""  # "default", or "all" for only under inherit=all

    def __post_init__(self) -> None:
        if self.target not in DUBLIN_CORE:
            raise ValueError(f"rule {self.id}: EDM has no property {self.target}")


_DATES: Final = ("did/unitdate", "did/unitdatestructured")
_SUMMARIES: Final = ("did/abstract", "scopecontent")
_NOTES: Final = ("odd", "note", "did/note", "did/didnote", "bioghist", "arrangement")
_PHYSICAL: Final = ("did/physdesc", "did/physdescstructured", "did/physdescset")
_ACCESS: Final = ("controlaccess", "index")
_RUNNING_TEXT: Final = ("did/unittitle", *_SUMMARIES, "odd", "note", "did/note")

RULES: Final = (
    Rule("ead.title", ("did/unittitle",), "dc:title"),
    Rule("ead.identifier", ("did/unitid",), "dc:identifier"),
    Rule("ead.date", _DATES, "dc:date", each_date),
    Rule("ead.normal-date", _DATES, "dcterms:created", normal_date),
    Rule("ead.origination", ("did/origination",), "dc:creator", each_name, "default"),
    Rule("ead.language", ("did/langmaterial",), "dc:language", each_language, "default"),
    Rule("ead.summary", _SUMMARIES, "dc:description", inherit="all"),
    Rule("ead.note", _NOTES, "dc:description"),
    Rule("ead.genre", (*_PHYSICAL, *_ACCESS), "dc:type", each("genreform"), "all"),
    Rule(
        "ead.subject",
        _ACCESS,
        "dc:subject",
        each("subject", "function", "occupation", "title", *NAMES),
        "all",
    ),
    Rule("ead.place", _ACCESS, "dcterms:spatial", each("geogname"), "all"),
    Rule("ead.extent", ("did/physdesc",), "dcterms:extent", each_measure),
    Rule("ead.measured-extent", _PHYSICAL[1:], "dcterms:extent"),
    Rule("ead.appearance", ("did/physdesc",), "dc:format", each("physfacet")),
    Rule("ead.physical", ("did/physdesc",), "dc:format", text_without_genre),
    Rule("ead.material", ("did/materialspec",), "dc:format", inherit="all"),
    Rule("ead.custody", ("custodhist", "acqinfo"), "dcterms:provenance", inherit="all"),
    Rule("ead.related", ("relatedmaterial", "separatedmaterial"), "dc:relation", text_and_links, "all"),
    Rule("ead.other-form", ("altformavail",), "dcterms:hasFormat", text_and_links, "all"),
    Rule("ead.cited-in", ("bibliography", "otherfindaid"), "dcterms:isReferencedBy", text_and_links, "all"),
    Rule("ead.originals", ("originalsloc",), "dc:source", inherit="all"),
    Rule("ead.conditions", ("userestrict", "accessrestrict"), "dc:rights", inherit="all"),
    Rule("ead.named-agent", _RUNNING_TEXT, "dc:contributor", each(*NAMES)),
    Rule("ead.named-place", _RUNNING_TEXT, "dcterms:spatial", each("geogname")),
    Rule("ead.named-subject", _RUNNING_TEXT, "dc:subject", each("subject", "function", "occupation")),
    Rule("ead.named-genre", _RUNNING_TEXT, "dc:type", each("genreform")),
)

# Rules that look beyond one element, so they are code: id, source, target, how.
COMPUTED: Final = (
    ("ead.fallback-title", "date, `unitid` or the parent's title", "dc:title", "where there is no title"),
    ("ead.level", '`@level`, else "archival unit"', "dc:type", "where there is no genre"),
    ("ead.eadid", "`eadid`, `recordid`", "dc:identifier", "on every item"),
    ("ead.repository", "`did/repository`", "edm:dataProvider, dc:source", "nearest in the lineage"),
    ("ead.publisher", "the header's `publisher`", "edm:dataProvider", "if no repository and no setting"),
    ("ead.ancestor", "`titleproper`, ancestors' titles", "dcterms:isPartOf", 'as "level: title"'),
    ("ead.path", "ancestors' titles", "dcterms:alternative", 'joined by " > "'),
    ("ead.ancestor-date", "the nearest ancestor's `unitdate`", "dc:date", "under inherit=all; gives no year"),
    ("ead.other-text", "`did/physloc`, `did/container`, `phystech`", "edm:unstored", "for search and ESE"),
    ("ead.link", "`dao`, `daoloc`", "edm:isShownBy, isShownAt, object, hasView", "by kind of link"),
    ("ead.landing-page", "`unitid/extptr`, the header's URL", "edm:isShownAt", "where no link is a page"),
    (
        "ead.media-type",
        "link role, `daodesc//genreform`, file extension",
        "edm:type",
        "nearest in the lineage",
    ),
    (
        "ead.licence",
        "a rights URI in `userestrict`",
        "edm:rights",
        'nearest in the lineage; not `type="ead"`',
    ),
)
UNSTORED: Final = ("did/physloc", "did/container", "phystech")

RULES_BY_PATH: Final[dict[str, list[Rule]]] = {}
for _rule in RULES:
    for _path in _rule.paths:
        RULES_BY_PATH.setdefault(_path, []).append(_rule)
