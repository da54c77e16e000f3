"""What a record marks as private reaches no layer, in whatever spelling."""

import pytest

from tests.support.records import FILLED, component, dc, ead, edm, mapped, only_item, sent


def everything(item):
    return repr((item.local_id, item.layers, item.problems))


@pytest.mark.parametrize(
    "part",
    [
        '<note type="internal"><p>SECRET</p></note>',
        '<note label="Staff only"><p>SECRET</p></note>',
        '<odd localtype="internalNote"><p>SECRET</p></odd>',
        '<odd type="mnesysinternal"><p>SECRET</p></odd>',
        '<odd type="Interne Bemerkung"><p>SECRET</p></odd>',
        '<odd type="uwagi wewnętrzne"><p>SECRET</p></odd>',
        "<odd><head>Note interne</head><p>SECRET</p></odd>",
        "<scopecontent><head>Not for publication</head><p>SECRET</p></scopecontent>",
        '<scopecontent><p>Open</p><p xlink:audience="INTERNAL">SECRET</p></scopecontent>',
        '<controlaccess><persname AUDIENCE="internal">SECRET</persname></controlaccess>',
        '<custodhist publish="false"><p>SECRET</p></custodhist>',
        '<did><unitid xlink:audience="internal">SECRET</unitid></did>',
        '<c xlink:audience="internal"><did><unittitle>SECRET</unittitle><dao href="https://example.org/s"/></did></c>',
        '<c><did><dao href="https://example.org/SECRET"/></did><odd type="publicationStatus"><p>Draft</p></odd></c>',
    ],
)
def test_a_private_part_of_a_finding_aid(part):
    assert "SECRET" not in everything(only_item(ead(component("Plans", part))))


@pytest.mark.parametrize(
    "part",
    [
        '<note type="international"><p>PUBLIC</p></note>',
        '<note label="Staffordshire"><p>PUBLIC</p></note>',
        "<bioghist><head>Internal organisation</head><p>PUBLIC</p></bioghist>",
        "<scopecontent><head>Staff</head><p>PUBLIC</p></scopecontent>",
        '<did><unitid type="internal">PUBLIC</unitid></did>',
        '<odd audience="external"><p>PUBLIC</p></odd>',
    ],
)
def test_what_only_looks_private_stays(part):
    assert "PUBLIC" in everything(only_item(ead(component("Plans", part))))


def test_a_file_that_older_archivesspace_marks_as_unpublished():
    hidden = '<dao xlink:audience="internal" xlink:href="https://example.org/master.jpg"/>'
    item = only_item(ead(component("Plans", did=hidden)))
    assert sent(item, "edm:isShownBy") == ["https://example.org/Plans.jpg"] and "master" not in everything(
        item
    )
    assert mapped(ead(component("Plans", did=hidden, link=False)), **FILLED) == []


@pytest.mark.parametrize(
    "record",
    [
        dc('<dc:description audience="internal">SECRET</dc:description>'),
        dc('<dc:description type="staff">SECRET</dc:description>'),
        dc('<note audience="internal">SECRET</note>'),
        dc("<dc:description>Submitted by SECRET (a@example.org) on 2014-03-11T09:12:44Z No. of bitstreams: 1</dc:description>"),
        edm(more='<dc:description audience="internal">SECRET</dc:description>'),
    ],
)  # fmt: skip
def test_a_private_value_in_other_schemas(record):
    item = only_item(record)
    assert item.valid and "SECRET" not in everything(item)
