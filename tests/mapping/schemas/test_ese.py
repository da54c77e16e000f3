import pytest
from lxml import etree

from mapping.model import values
from mapping.namespaces import NAMESPACES, local_name
from tests.support.records import CC_BY, XMLNS, ese, mapped, said, written

FIELDS = ese().partition(">")[2].removesuffix("</ese:record>")


@pytest.mark.parametrize(
    "wrapped",
    [
        f'<metadata xmlns="{NAMESPACES["ese"]}" {XMLNS}><record>'
        f"{FIELDS.replace('ese:', '')}</record></metadata>",
        f"<metadata {XMLNS.replace(NAMESPACES['ese'], 'http://www.europeana.eu')}><record>{FIELDS}</record></metadata>",
        f"<ours {XMLNS}><object><shelf>3</shelf>{FIELDS}</object></ours>",
        f"<rss {XMLNS}><channel><dc:rights>Ours</dc:rights>"
        f"<item><title>x</title>{FIELDS}</item></channel></rss>",
    ],
)
def test_every_wrapper_gives_the_same_item(wrapped):
    assert [written(item) for item in mapped(wrapped)] == [written(item) for item in mapped(ese())]


def test_europeanas_own_fields_go_to_its_layer_and_repeated_files_become_views():
    more = (
        "<ese:year>1901</ese:year><ese:country>sweden</ese:country>"
        "<ese:language>sv</ese:language><ese:UGC>TRUE</ese:UGC>"
    )
    [item] = mapped(
        ese(more=more + "".join(f"<ese:isShownBy>http://example.org/{n} x.jpg</ese:isShownBy>" for n in "12"))
    )
    assert said(written(item), "//edm:isShownBy | //edm:hasView | //edm:ugc") == [
        "http://example.org/2%20x.jpg",
        "http://example.org/1%20x.jpg",
        "true",
    ]
    assert said(written(item, "edm-internal"), "//edm:year | //edm:country | //edm:language") == [
        "1901",
        "Sweden",
        "sv",
    ]
    assert not values(item.provider.proxy, "dc:language")


def test_oai_dc_gives_what_it_states_outright():
    fields = (
        "<dc:title>T</dc:title><dc:type>StillImage</dc:type>"
        "<dc:identifier>https://example.org/7</dc:identifier><dc:rights>CC BY 4.0</dc:rights>"
    )
    [item] = mapped(f"<dc {XMLNS}>{fields}</dc>", data_provider="Library")
    assert item.valid and said(written(item), "//edm:type | //edm:isShownAt | //edm:rights") == [
        "IMAGE",
        "https://example.org/7",
        CC_BY,
    ]


def test_ese_is_written_in_schema_order():
    more = "<ese:isShownBy>http://example.org/1.jpg</ese:isShownBy><ese:object>http://example.org/t.jpg</ese:object><ese:unstored>u</ese:unstored>"
    names = [
        local_name(element.tag) for element in etree.fromstring(written(mapped(ese(more=more))[0], "ese"))
    ]
    assert names == "title type unstored object provider type rights dataProvider isShownBy isShownAt".split()


@pytest.mark.parametrize("stated", [["CC BY-NC 4.0", "CC0"], ["http://rightsstatements.org/vocab/UND/1.0/"]])
def test_a_setting_does_not_overrule_stated_licences(stated):
    record = ese(more="".join(f"<dc:rights>{text}</dc:rights>" for text in stated)).replace(
        "ese:rights", "ese:unstored"
    )
    assert not mapped(record, rights=CC_BY)[0].valid


def test_addresses_in_other_scripts_give_distinct_ids():
    assert (
        len({mapped(ese(page=f"http://example.org/{name}"))[0].local_id for name in ("София", "Варна")}) == 2
    )
