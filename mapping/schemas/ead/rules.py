"""The EAD crosswalk. docs/reference/crosswalks.md is generated from it."""

from collections.abc import Iterable, Iterator
from typing import Final

from lxml.etree import _Element

from mapping.model import TEXT
from mapping.schemas.crosswalk import Computed, Crosswalk, Inherit, Place, Rule, Value
from mapping.schemas.ead.dates import normal_dates, written_dates
from mapping.schemas.ead.names import BY_ROLE, indexed_names, names_in_text, originators, terms
from mapping.schemas.ead.text import attribute, heading_of, name_of, text_of
from mapping.schemas.privacy import is_plain_heading
from mapping.uris import is_web_address


def whole_text(element: _Element) -> Iterable[str]:
    """the whole text"""
    # Some put a short note wholly in its heading: "Former number: 23".
    if text := text_of(element):
        return (text,)
    heading = heading_of(element)
    return (heading if ": " in heading else "",)


def headed_text(element: _Element) -> Iterable[str]:
    """the whole text, after its heading or label unless that only says "note\""""
    text = text_of(element)
    heading = heading_of(element) or attribute(element, "label")
    if not heading or is_plain_heading(heading) or text.lower().startswith(heading.lower()):
        return (text,)
    return (f"{heading.rstrip(' :')}: {text}" if text else "",)


def text_without_genre(element: _Element) -> Iterable[str]:
    """the text, without a genre that stands alone"""
    running = (element.text or "").strip() or any((child.tail or "").strip() for child in element)
    return (text_of(element, () if running else ("genreform", "extent", "dimensions", "physfacet")),)


def each_measure(element: _Element) -> Iterator[str]:
    """each `extent`, `dimensions`, with its `@unit`"""
    for inner in element.iter("{*}extent", "{*}dimensions"):
        text = text_of(inner)
        yield f"{text} {inner.get('unit', '').strip()}".strip() if text[-1:].isdigit() else text


def text_and_links(element: _Element) -> Iterable[str]:
    """the whole text, and each link's address"""
    linking = element.iter(
        "{*}extref", "{*}extptr", "{*}ref", "{*}ptr", "{*}archref", "{*}bibref", "{*}relation"
    )
    return [text_of(element), *filter(is_web_address, (attribute(inner, "href") for inner in linking))]


def each_language(element: _Element) -> Iterable[str]:
    """each `language`'s `@langcode`, else its text"""
    languages = [attribute(inner, "langcode") or text_of(inner) for inner in element.iter("{*}language")]
    return languages or whole_text(element)


def words_on_languages(element: _Element) -> Iterable[str]:
    """a sentence that tells several languages apart"""
    running = " ".join([element.text or "", *(child.tail or "" for child in element)]).split()
    if len(running) > 3 and len(element.findall("{*}language")) > 1:
        return (text_of(element),)
    return [text_of(note) for note in element.iterchildren("{*}descriptivenote")]


def remarks(element: _Element) -> Iterable[str]:
    """each paragraph and note beside the terms"""
    return [text_of(inner) for inner in element.iter("{*}p") if _has_running_text(inner)]


def _has_running_text(element: _Element) -> bool:
    return any(char.isalpha() for char in "".join([element.text or "", *(c.tail or "" for c in element)]))


def indexed_dates(element: _Element) -> Iterable[str]:
    """each `date` among the terms"""
    return [text_of(date) for date in element.iterchildren("{*}date")]


def condition_text(element: _Element) -> Iterable[str]:
    """the whole text"""
    return (text_of(element, (name_of(element),)),)


def typed_text(element: _Element) -> Iterator[Value]:
    """the whole text; a container's after its type, as in "Box 3\""""
    text = text_of(element)
    kind = attribute(element, "type", "localtype", "label") if name_of(element) == "container" else ""
    is_bare = text and not text.lower().startswith(kind.lower())
    yield Value(f"{kind[:1].upper()}{kind[1:]} {text}" if is_bare else text, TEXT)


_DATES: Final = ("did/unitdate", "did/unitdatestructured")
_SUMMARIES: Final = ("did/abstract", "scopecontent")
_NOTES: Final = ("odd", "note", "did/note", "did/didnote")
_BACKGROUND: Final = (
    "bioghist",
    "arrangement",
    "organization",
    "fileplan",
    "appraisal",
    "accruals",
    "phystech",
)
_PHYSICAL: Final = ("did/physdesc", "did/physdescstructured", "did/physdescset")
_ACCESS: Final = ("controlaccess", "index", "heritedcontrolaccess")
_RUNNING_TEXT: Final = ("did/unittitle", *_SUMMARIES, "odd", "note", "did/note")
_RELATED: Final = ("relatedmaterial", "separatedmaterial", "relations")
_WHEREABOUTS: Final = ("did/physloc", "did/container")
_SUBJECTS: Final = ("subject", "function", "occupation")

RULES: Final = (
    Rule("ead.title", ("did/unittitle",), "dc:title", whole_text),
    Rule("ead.identifier", ("did/unitid",), "dc:identifier", whole_text),
    Rule("ead.date", _DATES, "dc:date", written_dates),
    Rule("ead.normal-date", _DATES, "dcterms:created", normal_dates, others=("dcterms:issued", "dc:date")),
    Rule("ead.origination", ("did/origination",), "dc:creator", originators, Inherit.BY_DEFAULT, BY_ROLE),
    Rule("ead.language", ("did/langmaterial",), "dc:language", each_language, Inherit.BY_DEFAULT),
    Rule("ead.summary", _SUMMARIES, "dc:description", whole_text, Inherit.WITH_ALL),
    Rule("ead.note", _NOTES, "dc:description", headed_text),
    Rule("ead.background", _BACKGROUND, "dc:description", whole_text),
    Rule("ead.language-note", ("did/langmaterial",), "dc:description", words_on_languages),
    Rule("ead.term-note", ("controlaccess",), "dc:description", remarks),
    Rule("ead.genre", (*_PHYSICAL, *_ACCESS), "dc:type", terms("genreform"), Inherit.WITH_ALL),
    Rule("ead.subject", _ACCESS, "dc:subject", terms(*_SUBJECTS, "title"), Inherit.WITH_ALL),
    Rule("ead.indexed-name", _ACCESS, "dc:subject", indexed_names, Inherit.WITH_ALL, BY_ROLE),
    Rule("ead.place", _ACCESS, "dcterms:spatial", terms("geogname"), Inherit.WITH_ALL),
    Rule("ead.period", _ACCESS, "dcterms:temporal", indexed_dates),
    Rule("ead.extent", ("did/physdesc",), "dcterms:extent", each_measure),
    Rule("ead.measured-extent", _PHYSICAL[1:], "dcterms:extent", whole_text),
    Rule("ead.appearance", ("did/physdesc",), "dc:format", terms("physfacet")),
    Rule("ead.physical", ("did/physdesc",), "dc:format", text_without_genre),
    Rule("ead.material", ("did/materialspec",), "dc:format", whole_text, Inherit.WITH_ALL),
    Rule("ead.custody", ("custodhist", "acqinfo"), "dcterms:provenance", whole_text, Inherit.WITH_ALL),
    Rule("ead.related", _RELATED, "dc:relation", text_and_links, Inherit.WITH_ALL),
    Rule("ead.other-form", ("altformavail",), "dcterms:hasFormat", text_and_links, Inherit.WITH_ALL),
    Rule(
        "ead.cited-in",
        ("bibliography", "otherfindaid"),
        "dcterms:isReferencedBy",
        text_and_links,
        Inherit.WITH_ALL,
    ),
    Rule("ead.originals", ("originalsloc",), "dc:source", whole_text, Inherit.WITH_ALL),
    Rule("ead.conditions", ("userestrict",), "dc:rights", condition_text, Inherit.ALWAYS),
    Rule("ead.access", ("accessrestrict", "legalstatus"), "dc:rights", condition_text, Inherit.ALWAYS),
    Rule("ead.named-agent", _RUNNING_TEXT, "dc:contributor", names_in_text, others=BY_ROLE),
    Rule("ead.named-place", _RUNNING_TEXT, "dcterms:spatial", terms("geogname")),
    Rule("ead.named-subject", _RUNNING_TEXT, "dc:subject", terms(*_SUBJECTS)),
    Rule("ead.named-genre", _RUNNING_TEXT, "dc:type", terms("genreform")),
    Rule("ead.other-text", _WHEREABOUTS, "edm:unstored", typed_text, place=Place.AGGREGATION),
)
COMPUTED: Final = (
    Computed(
        "ead.fallback-title", "date, `unitid` or the parent's title", "dc:title", "where there is no title"
    ),
    Computed("ead.level", '`@level`, else "archival unit"', "dc:type", "where there is no genre"),
    Computed("ead.eadid", "`eadid`, `recordid`", "dc:identifier", "on every item"),
    Computed("ead.repository", "`did/repository`", "edm:dataProvider, dc:source", "nearest in the lineage"),
    Computed(
        "ead.publisher", "the header's `publisher`", "edm:dataProvider", "if no repository and no setting"
    ),
    Computed("ead.ancestor", "`titleproper`, ancestors' titles", "dcterms:isPartOf", 'as "level: title"'),
    Computed("ead.path", "ancestors' titles", "dcterms:alternative", 'joined by " > "'),
    Computed(
        "ead.ancestor-date",
        "the nearest ancestor's date",
        "dc:date",
        "where the unit has none; it gives no year",
    ),
    Computed("ead.link", "`dao`, `daoloc`", "edm:isShownBy, isShownAt, object, hasView", "by kind of link"),
    Computed("ead.caption", "a link's title or `daodesc`", "dc:description", "on the link's web resource"),
    Computed(
        "ead.landing-page", "`unitid/extptr`, the header's URL", "edm:isShownAt", "where no link is a page"
    ),
    Computed(
        "ead.media-type",
        "link role, `daodesc//genreform`, file extension, genre",
        "edm:type",
        "the unit's own, else the nearest stated in the lineage",
    ),
    Computed(
        "ead.licence",
        "a licence or statement in `userestrict` or another note",
        "edm:rights",
        'nearest in the lineage; not `type="ead"`',
    ),
)
EAD: Final = Crosswalk(RULES, COMPUTED)
