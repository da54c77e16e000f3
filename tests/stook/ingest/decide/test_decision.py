"""Each row of the table in `stook.ingest.decide`, with no database."""

import re

import pytest
from msgspec.structs import replace

import stook.ingest.decide
from harvester.oai.response import digest_of
from harvester.records import Record
from stook.ingest.decide.arrival import Arrival, Known, ThisList
from stook.ingest.decide.decision import Verdict, decide
from stook.ingest.run.result import Outcome
from store.records import StoredRecord
from store.states import Fault, Staged
from tests.support.records import edm, ese

EARLIER, THEN, LATER = "2020-01-01", "2020-02-02", "2020-03-03"
STORED, EDITED, OTHER_OBJECT = edm("a"), edm("a", "Edited"), edm("b")
REPOSITORY = ThisList(number=2, run_id=2)
FILES = ThisList(number=2, run_id=2, from_files=True, puts_off_older=True)
DELETION = Record("oai:a", datestamp=LATER, deleted=True)


def record(xml, datestamp=LATER, **more):
    return Record("oai:a", xml.encode(), digest_of(xml.encode()), datestamp, **more)


def from_an_earlier_list(xml=STORED, **changes):
    stored = StoredRecord(1, 1, "oai:a", None, 1, digest_of(xml.encode()), THEN, listing=1, seen_run=1)
    return Known(replace(stored, **changes), content=xml.encode())


def from_this_list(xml=STORED, page=1, **changes):
    return replace(from_an_earlier_list(xml, listing=2, seen_run=2, **changes), page=page)


def decided(arrived, known, this_list=REPOSITORY):
    """The arrival is on page 2."""
    return decide(Arrival(arrived, "oai:a", page=2), known, this_list)


BROKEN = Record("oai:a", digest=b"broken", datestamp=LATER, fault="a tag is not closed")
ROWS = {
    Verdict.SHARED_DELETION: (DELETION, Known(is_shared=True)),
    Verdict.PUT_OFF: (record(EDITED, EARLIER), from_an_earlier_list(), FILES),
    Verdict.DIFFERENT_OBJECT: (record(OTHER_OBJECT), from_this_list()),
    Verdict.EARLIER_STATE: (record(EDITED, EARLIER), replace(from_an_earlier_list(), comes_again=True)),
    Verdict.OVERTAKEN: (record(EDITED, EARLIER), from_this_list()),
    Verdict.STILL_DELETED: (DELETION, from_an_earlier_list(deleted=True, digest=b"")),
    Verdict.NEVER_STORED: (DELETION, Known()),
    Verdict.DELETED: (DELETION, from_an_earlier_list()),
    Verdict.UNFETCHED: (Record("oai:a", fault="GetRecord failed"), from_an_earlier_list()),
    Verdict.STILL_UNREADABLE: (BROKEN, from_an_earlier_list(digest=BROKEN.digest, fault=Fault.READ)),
    Verdict.REMAP: (record(STORED, sets=("maps",)), from_an_earlier_list()),
    Verdict.UNCHANGED: (record(STORED), from_an_earlier_list()),
    Verdict.UNREADABLE: (BROKEN, from_an_earlier_list()),
    Verdict.NEW: (record(STORED), Known()),
    Verdict.CHANGED: (record(EDITED), from_an_earlier_list()),
}


@pytest.mark.parametrize("verdict", Verdict, ids=lambda verdict: verdict.name)
def test_each_row(verdict):
    assert decided(*ROWS[verdict]).verdict is verdict


def test_the_table_has_a_row_for_each_verdict():
    assert re.findall(r"^\| ([A-Z_]+) ", stook.ingest.decide.__doc__, re.MULTILINE) == [
        v.name for v in Verdict
    ]


NAMELESS = [ese("a", title, page=" ") for title in ("One", "Two")]


@pytest.mark.parametrize(
    ("arrived", "known", "this_list", "verdict"),
    [
        pytest.param(
            record(OTHER_OBJECT), from_an_earlier_list(), REPOSITORY, Verdict.CHANGED, id="in a later list"
        ),
        pytest.param(
            record(EDITED), from_this_list(), REPOSITORY, Verdict.CHANGED, id="with a later datestamp"
        ),
        pytest.param(
            record(EDITED, THEN), from_this_list(), REPOSITORY, Verdict.CHANGED, id="on a later page"
        ),
        pytest.param(
            record(EDITED, THEN),
            from_this_list(page=2),
            REPOSITORY,
            Verdict.DIFFERENT_OBJECT,
            id="on one page",
        ),
        pytest.param(
            record(EDITED, THEN), from_this_list(), FILES, Verdict.DIFFERENT_OBJECT, id="in two files"
        ),
        pytest.param(
            record(EDITED, THEN),
            replace(from_this_list(), is_shared=True),
            REPOSITORY,
            Verdict.DIFFERENT_OBJECT,
            id="known to be shared",
        ),
        pytest.param(
            record(NAMELESS[0], THEN),
            from_this_list(NAMELESS[1]),
            REPOSITORY,
            Verdict.DIFFERENT_OBJECT,
            id="naming no object",
        ),
        pytest.param(
            record(OTHER_OBJECT),
            from_this_list(fault=Fault.FETCH),
            REPOSITORY,
            Verdict.CHANGED,
            id="after a failed fetch",
        ),
    ],
)
def test_other_content_under_one_identifier(arrived, known, this_list, verdict):
    assert decided(arrived, known, this_list).verdict is verdict


def test_an_edit_is_no_earlier_state():
    assert (
        decided(record(EDITED), replace(from_an_earlier_list(), comes_again=True)).verdict is Verdict.CHANGED
    )


@pytest.mark.parametrize("state", [{"pending": Staged.DELETE}, {"fault": Fault.FETCH}])
def test_a_record_that_is_back_is_mapped_again(state):
    assert decided(record(STORED), from_an_earlier_list(**state)).verdict is Verdict.REMAP


def test_a_run_counts_an_unchanged_record_once():
    outcomes = [
        decided(record(STORED), known).outcome for known in (from_an_earlier_list(), from_this_list())
    ]
    assert outcomes == [Outcome.UNCHANGED, None]
