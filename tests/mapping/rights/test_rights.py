"""Which statement an item gets, and what keeps it back."""

import re
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from mapping.inputs import Enrichment
from mapping.model import REFERENCE, Field, values
from mapping.problems import CATALOGUE
from mapping.rights.reading import read_field
from mapping.settings import MappingSettings
from tests.support.records import (
    CC0,
    CC_BY,
    FILLED,
    IN_COPYRIGHT,
    codes,
    component,
    dc,
    ead,
    edm,
    ese,
    mapped,
    only_item,
    problem,
    sent,
    written,
)

BY_NC = "http://creativecommons.org/licenses/by-nc/4.0/"
BY_NC_ND = "http://creativecommons.org/licenses/by-nc-nd/4.0/"
MARK = "http://creativecommons.org/publicdomain/mark/1.0/"
EDUCATIONAL = "http://rightsstatements.org/vocab/InC-EDU/1.0/"
HEIRS = "<userestrict><p>Publication needs the written permission of the heirs.</p></userestrict>"


def use(text):
    return f"<userestrict><p>{text}</p></userestrict>"


def access(text):
    return f"<accessrestrict><p>{text}</p></accessrestrict>"


def outcome(item):
    """The delivered statement, or the codes of the problems that keep the item back."""
    held = sorted(
        code for code in codes(item) if code.startswith("rights.") and CATALOGUE[code][0] == "error"
    )
    assert item.valid == (not held)
    return " ".join(held or sent(item, "ore:Aggregation/edm:rights"))


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("<dc:rights>You may reuse this under https://creativecommons.org/licenses/by-nc/4.0/ if you name us.</dc:rights>", BY_NC),
        ("<dc:rights>Some rights reserved (http://creativecommons.org/licenses/by-nc-nd/4.0/).</dc:rights>", BY_NC_ND),
        ("<dc:rights>Creative Commons Attribution-NonCommercial-NoDerivatives 4.0 International</dc:rights>", BY_NC_ND),
        (f"<dcterms:rights>{IN_COPYRIGHT}</dcterms:rights>", IN_COPYRIGHT),
        (f"<edm:rights>{EDUCATIONAL}</edm:rights>", EDUCATIONAL),
        ("<dc:rights>In Copyright</dc:rights>", IN_COPYRIGHT),
        ("<dc:rights>Public domain</dc:rights>", MARK),
        (f'<cc:license rdf:resource="{BY_NC}"/>', BY_NC),
        ("<dc:description>A ferry. Licence: CC BY-NC 4.0</dc:description>", BY_NC),
        (f"<dc:relation>{BY_NC}</dc:relation>", BY_NC),
        ("<dc:rights>© Example Museum, CC BY 4.0</dc:rights>", CC_BY),
        ("<dc:rights>Metadata: CC0; image: CC BY-NC 4.0</dc:rights>", BY_NC),
        (f"<dc:rights>CC BY-NC</dc:rights><dc:rights>{BY_NC}</dc:rights>", BY_NC),
        (
            "<dc:rights>Attribution 3.0</dc:rights><dc:rights>http://creativecommons.org/licenses/by/3.0/es/</dc:rights>",
            "http://creativecommons.org/licenses/by/3.0/es/",
        ),
        # A field made for the statement outranks free text, and only equals conflict.
        (f"<dcterms:license>{BY_NC}</dcterms:license><dc:rights>CC BY 4.0</dc:rights>", BY_NC),
        (f"<edm:rights>Licensed as {BY_NC}.</edm:rights><dc:rights>CC BY 4.0</dc:rights>", BY_NC),
        ("<dc:rights>CC BY-NC 4.0</dc:rights><dc:description>CC BY 4.0</dc:description>", BY_NC),
        ("<dc:rights>CC BY-NC 4.0</dc:rights><dc:rights>CC BY 4.0</dc:rights>", "rights.conflict"),
        (f"<edm:rights>{CC_BY}</edm:rights><dcterms:license>{BY_NC}</dcterms:license>", "rights.conflict"),
        ("<dc:rights>CC BY-NC</dc:rights>", "rights.unclear"),
        (f"<dc:rights>CC BY-NC</dc:rights><dc:rights>{CC_BY}</dc:rights>", "rights.unclear"),
        ("<dc:rights>CC Attribution-Onbekendwoord 4.0</dc:rights>", "rights.unclear"),
        ("<dc:rights>Not licensed under CC BY 4.0</dc:rights>", "rights.unclear"),
        ("<dc:rights>Believed to be in the public domain in the United States</dc:rights>", "rights.unclear"),
        ("<dcterms:license>https://example.org/ours</dcterms:license>", "rights.unclear"),
        ("<dc:relation>A reply to an article under CC BY 4.0</dc:relation>", "rights.unclear"),
        ("<dc:rights>Copyright Undetermined</dc:rights>", "rights.not-accepted"),
        ("<dc:rights>Alle rechten voorbehouden</dc:rights>", "rights.reserved"),
        ("<dc:description>A ferry. © Studio North</dc:description>", "rights.reserved"),
        ("<dcterms:rightsHolder>Example Trust</dcterms:rightsHolder>", "rights.reserved"),
        ("<dc:rights>All rights reserved</dc:rights><dc:description>CC BY 4.0</dc:description>", "rights.reserved"),
        ("<dc:rights>info:eu-repo/semantics/embargoedAccess</dc:rights>", "rights.restricted"),
        (f"<edm:rights>{CC_BY}</edm:rights><dcterms:accessRights>Restricted</dcterms:accessRights>", "rights.restricted"),
        ("<dc:rights>info:eu-repo/semantics/openAccess</dc:rights>", CC0),
        ("<dc:rights>Photo: Example Museum</dc:rights>", CC0),
        ("<dc:description>Inc. 1143, fol. 2r</dc:description>", CC0),
    ],
)  # fmt: skip
def test_dublin_core_under_an_open_default(fields, expected):
    assert outcome(only_item(dc(fields))) == expected


@pytest.mark.parametrize(
    ("own", "above", "expected"),
    [
        (access("There are no restrictions on access."), "", CC0),
        (access("Restricted until 2090."), "", "rights.restricted"),
        ("", access("Restricted until 2090."), "rights.restricted"),
        (access("Open for research."), access("Some files are closed."), CC0),
        (access("Wear gloves."), access("Some files are closed."), "rights.restricted"),
        (access("Closed."), access("Open for research."), "rights.restricted"),
        (use("CC BY 4.0"), access("Closed."), "rights.restricted"),
        ('<accessrestrict type="closed"/>', "", "rights.restricted"),
        ("<accessrestrict><head>Restrictions on access</head><p>Wear gloves.</p></accessrestrict>", "", CC0),
        (access("<emph>Openbaarheidsbeperkingen</emph></p><p>Het archief is volledig openbaar."), "", CC0),
        ("<odd><head>Access restrictions</head><p>Staff only.</p></odd>", "", "rights.restricted"),
        ("", HEIRS, "rights.reserved"),
        (use("Photo: Example Museum"), HEIRS, "rights.reserved"),
        (use("CC BY 4.0"), HEIRS, CC_BY),
        (use("CC BY 4.0"), use("CC BY-NC 4.0"), CC_BY),
        (use("Photo: Example Museum"), use("CC BY-NC 4.0"), BY_NC),
        (use("© Studio North"), use("CC BY 4.0"), "rights.reserved"),
        (use("© Studio North"), use("In Copyright"), IN_COPYRIGHT),
        (use("CC BY 4.0") + use("CC BY-NC 4.0"), "", "rights.conflict"),
        (f'<odd><p>See <extref href="{BY_NC}">the licence</extref>.</p></odd>', "", BY_NC),
    ],
)
def test_a_finding_aid_under_an_open_default(own, above, expected):
    assert outcome(only_item(ead(component("A", own), more=above))) == expected


def wordings():
    rows = Path(__file__).with_name("rights.tsv").read_text("utf-8").splitlines()
    return [row.split("\t") for row in rows]


@pytest.mark.parametrize("kind", ["http", "reserved", "closed", "free"])
def test_wordings_in_many_languages(kind):
    """The wordings are invented and model-labelled."""
    wrong = []
    for field, text, label in (row for row in wordings() if row[2].startswith(kind)):
        element = f"<{field}>{escape(text)}</{field}>"
        xml = dc(element) if field.startswith("dc:") else ead(component("A", element))
        under_open, under_closed = (outcome(only_item(xml, rights=default)) for default in (CC0, EDUCATIONAL))
        is_right = {
            "reserved": under_open in ("rights.reserved", "rights.unclear") and under_closed == EDUCATIONAL,
            "closed": "rights.restricted" in under_open and under_closed == "rights.restricted",
            "free": (under_open, under_closed) == (CC0, EDUCATIONAL),
        }.get(label, under_open == under_closed == label)
        if not is_right:
            wrong.append((text, under_open, under_closed))
    assert not wrong and any(row[2].startswith(kind) for row in wordings())


def test_a_closed_default_agrees_with_a_reservation():
    item = only_item(dc("<dc:rights>Alle rechten voorbehouden</dc:rights>"), rights=IN_COPYRIGHT)
    assert (outcome(item), sent(item, "dc:rights")) == (IN_COPYRIGHT, ["Alle rechten voorbehouden"])


def test_a_default_that_denies_copyright_does_not_stand_beside_a_claim():
    xml = dc("<dc:rights>© Studio North</dc:rights>")
    assert outcome(only_item(xml, rights="No Copyright - Non-Commercial Use Only")) == "rights.reserved"


def test_a_closed_file_stays_back_under_any_default_until_the_operator_has_checked():
    xml = ead(component("Staff cards", access("Restricted until 2090.")))
    assert outcome(only_item(xml, rights=IN_COPYRIGHT)) == "rights.restricted"
    item = only_item(xml, rights=IN_COPYRIGHT, restrictions_checked=True)
    assert (outcome(item), sent(item, "dc:rights")) == (IN_COPYRIGHT, ["Restricted until 2090."])


def test_checking_restrictions_lifts_no_reservation():
    assert outcome(only_item(ead(component("A", HEIRS)), restrictions_checked=True)) == "rights.reserved"


@pytest.mark.parametrize("inherit", ["none", "creator-and-language", "all"])
def test_conditions_of_use_reach_the_parts_beside_their_own_note_on_access(inherit):
    xml = ead(component("Letters", access("Open for research.")), more=HEIRS)
    assert sent(only_item(xml, rights=IN_COPYRIGHT, inherit=inherit), "dc:rights") == [
        "Open for research.",
        "Publication needs the written permission of the heirs.",
    ]


def test_what_a_unit_overrules_is_not_delivered_with_it():
    xml = ead(component("A", use("CC BY 4.0") + access("Open.")), more=HEIRS + access("Closed."))
    assert sent(only_item(xml), "dc:rights") == ["CC BY 4.0", "Open."]


def test_a_problem_quotes_the_words_and_says_where_they_stand():
    above = use("The papers came in 1990. Publication needs the permission of the heirs.")
    item = only_item(ead(component("A"), more=above))
    found = problem(item, "rights.reserved")
    assert (found.property, found.value, found.detail) == (
        "userestrict",
        "Publication needs the permission of the heirs.",
        "said of fonds 'The fonds'",
    )
    assert not values(item.provider.aggregation, "edm:rights") and "rights.missing" not in codes(item)


@pytest.mark.parametrize("words", ["© Studio North", "CC BY-NC", "CC BY-SA 4.0 or CC BY-ND 4.0"])
def test_an_enrichment_gives_the_statement_that_the_provider_has_confirmed(words):
    confirmed = Enrichment("add", "edm:rights", BY_NC, REFERENCE, "Person", "desk")
    [item] = mapped(dc(f"<dc:rights>{words}</dc:rights>"), {"enrichments": lambda _: [confirmed]}, **FILLED)
    assert outcome(item) == BY_NC


@pytest.mark.parametrize(
    ("record", "default", "expected"),
    [
        (dc("<dc:rights>CC BY-NC</dc:rights>"), BY_NC, BY_NC),
        (dc("<dc:rights>CC BY-NC</dc:rights>"), CC_BY, "rights.unclear"),
        (dc("<edm:rights>CC BY-NC</edm:rights>"), CC0, "rights.not-accepted"),
        (dc("<edm:rights>All rights reserved</edm:rights>"), CC0, "rights.not-accepted"),
        (edm(rights="http://www.europeana.eu/rights/rr-f/"), CC0, "rights.not-accepted"),
        (edm(rights="http://www.europeana.eu/rights/rr-f/"), IN_COPYRIGHT, IN_COPYRIGHT),
        (edm(rights="https://example.org/ours"), CC0, CC0),
    ],
)
def test_replacing_bad_rights_opens_nothing_that_the_record_keeps_closed(record, default, expected):
    assert outcome(only_item(record, rights=default, replace_bad_rights=True)) == expected


def test_edm_without_a_statement_is_read_like_any_other_record():
    file = f'<edm:WebResource rdf:about="https://example.org/a.jpg"><edm:rights rdf:resource="{BY_NC}"/></edm:WebResource>'
    assert outcome(only_item(edm(rights="", nodes=file))) == BY_NC
    assert outcome(only_item(edm(nodes=file, rights=CC_BY))) == CC_BY
    assert (
        outcome(only_item(edm(rights="", more="<dc:rights>© Studio North</dc:rights>"))) == "rights.reserved"
    )


def test_a_statement_that_other_words_contradict_is_delivered_with_a_warning():
    item = only_item(dc("<dc:rights>All rights reserved.</dc:rights><dc:rights>CC BY 4.0</dc:rights>"))
    assert (outcome(item), problem(item, "rights.doubtful").value) == (CC_BY, "All rights reserved.")
    assert "rights.doubtful" not in codes(only_item(ese(more="<dc:rights>© Museum</dc:rights>")))


def test_a_private_restriction_holds_but_is_never_shown():
    note = '<accessrestrict audience="internal"><p>Closed, it names SECRET.</p></accessrestrict>'
    item = only_item(ead(component("A", note)))
    assert outcome(item) == "rights.restricted"
    assert "SECRET" not in repr((item.layers, item.problems)) + written(item)


@pytest.mark.parametrize(
    ("name", "uri"),
    [
        ("In Copyright", IN_COPYRIGHT),
        ("inc", IN_COPYRIGHT),
        ("In Copyright - Educational Use Permitted", EDUCATIONAL),
        ("Copyright Not Evaluated", "http://rightsstatements.org/vocab/CNE/1.0/"),
        ("Public Domain Mark", MARK),
        ("cc0", CC0),
        ("CC BY-NC 4.0", BY_NC),
        ("Creative Commons Attribution 4.0 International", CC_BY),
    ],
)
def test_the_default_may_be_given_by_name(name, uri):
    assert MappingSettings(rights=name).rights == uri


@pytest.mark.parametrize("name", ["CC BY", "free", "not CC BY 4.0", "Copyright Undetermined"])
def test_a_default_that_is_no_accepted_statement_is_refused_without_a_suggestion(name):
    with pytest.raises(ValidationError, match="Ask the provider") as refusal:
        MappingSettings(rights=name)
    assert "creativecommons.org" not in str(refusal.value)


def test_no_remedy_suggests_a_value():
    remedies = " ".join(remedy for _, _, remedy in CATALOGUE.values())
    assert not re.search(r"CC0|CC BY|creativecommons|IMAGE|TEXT\b|SOUND|VIDEO", remedies)


WORDS = sorted({word for row in wordings() for word in row[1].split()})


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=12), st.sampled_from(list(Field)))
def test_no_words_before_it_undo_a_copyright_sign(words, field):
    assert read_field(" ".join([*words, "© Studio North"]), field).reserves
