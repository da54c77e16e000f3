"""Which of a record's dates are the object's."""

import pytest

from mapping.delivered import description
from mapping.indexing.relations import periods
from mapping.model import values
from tests.support.records import codes, component, dc, ead, only_item, sent


def years(item):
    return sorted(map(int, values(item.europeana.proxy, "edm:year")))


def dated(date, above="", **settings):
    return only_item(ead(component("Log", did=date), above), **settings)


def test_the_moment_of_deposit_is_not_the_objects_year():
    moment = "<dc:date>2014-03-11T09:12:44Z</dc:date>"
    item = only_item(dc(f"{moment * 2}<dc:date>2014-03-11</dc:date><dc:date>1887</dc:date>"))
    assert (years(item), sent(item, "dc:date")) == ([1887], ["1887"]) and "date.deposit" in codes(item)


def test_a_recent_day_beside_no_date_is_the_day_of_deposit():
    item = only_item(dc("<dc:date>unknown</dc:date><dc:date>2010-03-15</dc:date>"))
    assert (years(item), sent(item, "dc:date")) == ([], ["unknown"]) and "date.deposit" in codes(item)


def test_a_day_that_a_program_has_given_a_time_is_a_date():
    assert years(only_item(dc("<dc:date>2004-05-01T00:00:00Z</dc:date>"))) == [2004]


@pytest.mark.parametrize("placeholder", ["9999", "0000-00-00", "1899-12-30"])
def test_a_placeholder_is_not_delivered(placeholder):
    item = only_item(dc(f"<dc:date>{placeholder}</dc:date>"))
    assert (years(item), sent(item, "dc:date")) == ([], []) and "date.placeholder" in codes(item)


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ('<unitdate normal="1910-11"/>', [1910]),
        ('<unitdate normal="19101105/19120101"/>', [1910, 1912]),
        ('<unitdate normal="-0050"/>', [-50]),
        ('<unitdate normal="1887">the year of the flood</unitdate>', [1887]),
        ('<unitdate normal="0000/9999">undated</unitdate>', []),
        ('<unitdate era="bce">1200</unitdate>', [-1199]),
        ('<unitdate calendar="hijri" normal="1883">1300</unitdate>', [1883]),
        ('<unitdate datechar="digitized" normal="2014">2014</unitdate><unitdate>1887</unitdate>', [1887]),
    ],
)
def test_the_attributes_of_a_date_say_how_to_read_it(date, expected):
    item = dated(date)
    assert years(item) == expected and "date.not-understood" not in codes(item)


def test_a_normal_date_that_runs_backwards_is_not_delivered():
    item = dated('<unitdate normal="8450/1781">845-1781</unitdate>')
    assert (sent(item, "dcterms:created"), years(item)) == ([], [845, 1781]) and "date.impossible" in codes(
        item
    )


def test_search_reads_a_normal_date_in_the_same_way():
    item = dated('<unitdate normal="1910-11"/>')
    assert periods(item, description(item)) == [(1910, 1910)]


def test_a_date_of_publication_is_not_one_of_creation():
    item = dated('<unitdate datechar="publication" normal="1887"/>')
    assert (sent(item, "dcterms:issued"), sent(item, "dcterms:created")) == (["1887"], [])


@pytest.mark.parametrize(
    ("own", "above", "expected"),
    [
        ("", "<unitdate>1850-1950</unitdate>", ["1850-1950"]),
        ("", '<unitdate normal="1850/1950"/>', ["1850/1950"]),
        ("", "<unitdate>undated</unitdate>", []),
        ('<unitdate normal="1887"/>', "<unitdate>1850-1950</unitdate>", []),
    ],
)
def test_a_unit_with_no_date_gets_its_ancestors_but_no_year_from_it(own, above, expected):
    item = dated(own, above)
    assert sent(item, "dc:date") == expected and set(years(item)) <= {1887}
