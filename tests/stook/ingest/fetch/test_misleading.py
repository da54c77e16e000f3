"""Repositories that answer every request, but not the one that was asked."""

import json
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from datetime import UTC, datetime, timedelta

import pytest

from stook.jobs.probe import probe_endpoint
from stook.views.problems import list_problems
from stook.views.status import source_statuses
from tests.support.records import dc, edm, ese
from tests.support.repository import Asked, Reply, with_body

ALL = [f"Title {number}" for number in range(8)]


def answering_another(repo, change):
    """The repository answers as if `change` had been made to the request's arguments."""

    def fault(asked, _reply):
        changed = change(dict(asked.arguments))
        return changed if isinstance(changed, Reply) else repo._proper(Asked(changed, {}, "GET", ""))

    repo.fault = fault


def forgetting(name, *, can_be_reminded):
    """A change by which tokens lose this argument."""

    def change(arguments):
        if (token := arguments.get("resumptionToken")) and not (can_be_reminded and name in arguments):
            query, start = json.loads(urlsafe_b64decode(token))
            query.pop(name, None)
            arguments["resumptionToken"] = urlsafe_b64encode(json.dumps([query, start]).encode()).decode()
        return arguments

    return change


def as_oai_dc(repo, reply):
    for entry in repo.entries:
        reply.body = reply.body.replace(entry.xml.encode(), dc(title="Poorer").encode())
    return reply


@pytest.fixture
def in_sets(repo):
    """Five of its eight records are in the set "maps"."""
    repo.sets = {"maps": ("Maps", ""), "coins": ("Coins", "")}
    for entry in repo.entries:
        entry.sets = ("coins",) if entry.identifier[-1] in "456" else ("maps",)
    return repo


MAPS = [f"Title {number}" for number in "01237"]


@pytest.mark.parametrize("can_be_reminded", [True, False])
def test_later_pages_that_forget_the_set_bring_no_other_records(lite, in_sets, can_be_reminded):
    answering_another(in_sets, forgetting("set", can_be_reminded=can_be_reminded))
    lite.add(in_sets, set="maps")
    result = lite.harvest()
    assert (result["status"], lite.titles()) == ("ok", MAPS) and lite.source("s").watermark
    assert ("list.token-alone" if can_be_reminded else "list.other-sets") in lite.codes()
    assert can_be_reminded or "oai:4, which is in coins" in result["message"]


@pytest.mark.parametrize("can_be_reminded", [True, False])
def test_a_forgotten_set_shows_in_the_count_where_headers_name_none(lite, in_sets, can_be_reminded):
    answering_another(in_sets, forgetting("set", can_be_reminded=can_be_reminded))
    forgetful, unnamed = in_sets.fault, with_body(lambda body: re.sub(rb"<setSpec>\w+</setSpec>", b"", body))
    in_sets.fault = lambda asked, reply: unnamed(forgetful(asked, reply))
    lite.add(in_sets, set="maps")
    message = lite.harvest()["message"]
    assert lite.titles() == MAPS if can_be_reminded else "announced 5 records, and then 8" in message


def test_the_operator_can_say_that_headers_name_sets_badly(lite, in_sets):
    answering_another(in_sets, forgetting("set", can_be_reminded=False))
    lite.add(in_sets, set="maps", trust_set_specs=False)
    assert lite.harvest()["items"]["valid"] == 8


def test_a_repository_that_ignores_the_set_altogether_is_reported(lite, in_sets):
    answering_another(in_sets, lambda arguments: arguments | {"set": ""})
    lite.add(in_sets, set="coins")
    assert "oai:0, which is in maps" in lite.harvest()["message"] and "set.ignored" in lite.codes()


@pytest.mark.parametrize("way_round", ["reminding", "GetRecord", None])
def test_later_pages_in_oai_dc_replace_no_edm(lite, repo, way_round):
    def fault(asked, reply):
        if asked.verb == "GetRecord" and not way_round:
            return repo.error("badVerb")
        is_reminded = way_round == "reminding" and "metadataPrefix" in asked.arguments
        return as_oai_dc(repo, reply) if asked.page and not is_reminded else None

    lite.add(repo)
    lite.harvest()
    repo.put("7", title="Edited")
    repo.fault = fault
    result = lite.harvest(full=True)
    assert lite.titles() == (["Edited", *ALL[:7]] if way_round else ALL)
    assert result["status"] == ("ok" if way_round else "failed")
    assert way_round == "reminding" or "a later page has <dc> records" in result["message"]


def test_a_format_whose_records_have_several_kinds_of_root_is_taken(lite, repo):
    for name in "345":
        repo.put(name, ese(name))
    lite.add(repo)
    assert (lite.harvest()["message"], lite.titles()) == (None, ALL)


def test_oai_dc_on_the_first_page_replaces_no_edm_either(lite, repo):
    lite.add(repo)
    lite.harvest()
    repo.put("0", title="Edited")
    repo.fault = lambda asked, reply: as_oai_dc(repo, reply)
    assert "came as oai_dc in place of edm" in lite.harvest()["message"] and lite.titles() == ALL
    repo.fault = lambda asked, reply: None
    repo.wait_days(5)
    lite.harvest()
    assert lite.titles() == ["Edited", *ALL[1:]]


@pytest.mark.parametrize("announces_size", [True, False])
def test_a_format_that_covers_few_records_is_reported(lite, new_repository, announces_size):
    rich, repo = new_repository(2), new_repository(12)
    repo.announces_size = announces_size
    repo.fault = lambda asked, _: (
        rich._proper(asked) if asked.arguments.get("metadataPrefix") == "edm" else None
    )
    lite.add(repo, prefix="")
    assert "the format edm has only 2 of the 12 records" in lite.harvest()["message"]
    lite.harvest()
    assert "format.partial" in lite.codes()
    assert any("only 2 of the 12" in fault for fault in probe_endpoint(lite, repo.url, {})["faults"])


@pytest.mark.parametrize("without_a_set", ["noRecordsMatch", "badArgument", "only those in no set"])
def test_records_that_are_listed_only_by_set_are_all_harvested(lite, in_sets, without_a_set):
    def change(arguments):
        if "metadataPrefix" in arguments and arguments["verb"] != "GetRecord" and "set" not in arguments:
            return in_sets.error(without_a_set) if " " not in without_a_set else arguments | {"set": "loose"}
        return arguments

    in_sets.entry("0").sets = ("maps", "coins")
    in_sets.entry("1").sets = ("loose",) if " " in without_a_set else ("maps",)
    answering_another(in_sets, change)
    lite.add(in_sets)
    result = lite.harvest()
    assert (result["records"]["new"], lite.titles()) == (8, ALL) and "each set" in result["message"]
    in_sets.put("4", title="Edited", sets=("coins",))
    result = lite.harvest()
    assert (result["records"]["seen"], result["records"]["changed"], result["message"]) == (1, 1, None)
    in_sets.vanish("5")
    assert lite.harvest(full=True)["records"]["deleted"] == 1


@pytest.mark.parametrize(
    "refusal", ["badArgument", "badResumptionToken", "cannotDisseminateFormat", 400, 500]
)
def test_a_token_that_is_taken_only_with_the_prefix_is_sent_with_it(lite, repo, refusal):
    def fault(asked, _reply):
        if "metadataPrefix" not in asked.arguments and "resumptionToken" in asked.arguments:
            return Reply(b"No prefix", refusal) if isinstance(refusal, int) else repo.error(refusal)

    repo.fault = fault
    lite.add(repo)
    assert (lite.harvest()["status"], lite.titles()) == ("ok", ALL) and not repo.lists("GetRecord")
    [found] = list_problems(lite, "s", "list.token-alone")
    assert ("No prefix" if isinstance(refusal, int) else "It is so.") in found["detail"]


def test_a_repository_that_begins_again_when_given_the_prefix_is_not_followed_in_circles(lite, repo):
    refusals = iter([repo.error("badArgument")])

    def change(arguments):
        if "metadataPrefix" in arguments:
            return arguments | {"resumptionToken": ""}
        return next(refusals, arguments) if "resumptionToken" in arguments else arguments

    answering_another(repo, change)
    lite.add(repo)
    assert (lite.harvest()["status"], lite.titles()) == ("ok", ALL)


@pytest.mark.parametrize(
    "code", ["badArgument", "cannotDisseminateFormat", "idDoesNotExist", "empty", 404, 500]
)
def test_a_wrong_error_for_an_empty_range_is_no_failure_and_no_gap(lite, repo, code):
    wrong = Reply(b"<h1>Nothing found</h1>", code) if isinstance(code, int) else repo.error(code)
    repo.fault = lambda asked, reply: wrong if b"noRecordsMatch" in reply.body else None
    repo.entry("0").datestamp = "2019-01-01T00:00:00Z"
    lite.add(repo)
    lite.harvest()
    result = lite.harvest()
    assert (result["status"], result["records"]["seen"]) == ("ok", 7)
    assert ("Nothing found" if isinstance(code, int) else "It is so.") in result["message"]
    repo.put("0", title="Edited")
    assert lite.harvest()["records"]["changed"] == 1


def test_a_repository_that_refuses_all_dates_is_listed_in_full(lite, repo):
    repo.fault = lambda asked, reply: repo.error("badArgument") if "from" in asked.arguments else None
    lite.add(repo)
    lite.harvest()
    repo.put("0", title="Edited")
    result = lite.harvest()
    assert result["records"]["changed"] == 1 and "asked for everything" in result["message"]


@pytest.mark.parametrize("today", [datetime(2020, 7, 1, tzinfo=UTC), datetime.now(UTC)], ids=["2020", "now"])
def test_one_response_date_a_year_ahead_opens_no_gap(lite, repo, today):
    repo.clock = today + timedelta(days=365)
    lite.add(repo)
    first = lite.harvest()
    repo.clock = today
    repo.put("0", title="Edited")
    repo.wait_days(0.5)
    second = lite.harvest()
    assert second["records"]["changed"] == 1 and "responseDate" in (first["message"] or second["message"])
    assert lite.harvest()["records"]["seen"] == 1


def test_a_clock_that_was_ahead_by_less_than_the_time_between_harvests_is_noticed(lite, repo):
    lite.add(repo)
    repo.wait_days(3)
    lite.harvest()
    repo.wait_days(-3)
    repo.put("0", title="Edited")
    repo.wait_days(7)
    with lite.db.write() as connection:
        connection.exec_driver_sql("UPDATE source SET last_success = last_success - 7 * 86400")
    assert lite.harvest()["records"]["changed"] == 1 and "list.clock" in lite.codes()


def test_a_response_date_that_stays_ahead_of_the_datestamps_is_never_relied_on(lite, repo):
    ahead = with_body(lambda body: body.replace(b"<responseDate>2020", b"<responseDate>2099"))
    repo.fault = lambda asked, reply: ahead(reply)
    lite.add(repo)
    for title in ("One", "Two", "Three"):
        repo.put("0", title=title)
        assert "lies in the future" in lite.harvest()["message"] and title in lite.titles()


def test_a_clock_that_is_wrong_throughout_still_serves_for_dated_lists(lite, repo):
    repo.clock = datetime(2099, 1, 1, tzinfo=UTC)
    repo.put("0", edm("0", "Edited"))
    repo.wait_days(5)
    lite.add(repo)
    lite.harvest()
    assert lite.harvest()["records"]["seen"] == 0


@pytest.mark.parametrize("lists_identifiers", [True, False])
def test_a_set_that_vanishes_between_dated_lists_is_noticed(lite, in_sets, lists_identifiers):
    if not lists_identifiers:
        in_sets.fault = lambda asked, _: in_sets.error("badVerb") if asked.verb == "ListIdentifiers" else None
    lite.add(in_sets, set="coins")
    lite.harvest()
    assert lite.harvest()["message"] is None
    del in_sets.sets["coins"]
    for name in "456":
        in_sets.entry(name).sets = ("money",)
    assert "does not list the set 'coins'" in lite.harvest()["message"]
    assert source_statuses(lite)[0]["health"] == "held" and len(lite.exported()) == 3
