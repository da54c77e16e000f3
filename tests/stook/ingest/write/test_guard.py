import pytest

from stook.jobs.approve import approve
from stook.jobs.reingest import reingest
from stook.views.status import source_statuses, staged_withdrawals
from tests.support.records import edm
from tests.support.repository import Reply


def harvested(app, new_repository, count, **settings):
    repo = new_repository(count, page_size=100)
    app.add(repo, **settings)
    app.harvest()
    return repo


@pytest.mark.parametrize(
    ("count", "lost", "status"),
    [(30, 20, "ok"), (30, 21, "held"), (210, 21, "ok"), (209, 21, "held"), (2, 2, "held")],
)
def test_the_thresholds(lite, new_repository, count, lost, status):
    repo = harvested(lite, new_repository, count)
    for number in range(lost):
        repo.delete(str(number))
    result = lite.harvest()
    assert (result["status"], result["items"]["valid"]) == (
        status,
        count if status == "held" else count - lost,
    )


@pytest.mark.parametrize("loss", ["deleted", "vanished", "invalid"])
def test_a_held_run_changes_no_delivery_until_it_is_approved(app, new_repository, loss):
    repo = harvested(app, new_repository, 25)
    before = app.exported()
    for name in map(str, range(22)):
        repo.put(name, edm(name, rights="")) if loss == "invalid" else repo.delete(
            name
        ) if loss == "deleted" else repo.vanish(name)
    result = app.harvest(full=True)
    assert result["status"] == "held" and "22 of 25" in result["message"]
    assert app.harvest()["status"] == "held" and app.exported() == before
    assert source_statuses(app)[0]["health"] == "held" and len(staged_withdrawals(app, "s")) == 22
    assert approve(app, "s")["items"] == {"valid": 3, "invalid": 22 * (loss == "invalid")}
    assert app.harvest(full=True)["status"] == "ok" and len(app.exported()) == 3


def test_a_hold_clears_when_the_records_come_back(app, new_repository):
    repo = harvested(app, new_repository, 5)
    entries, repo.entries = repo.entries, []
    assert app.harvest(full=True)["status"] == "held"
    repo.entries = entries
    assert app.harvest()["status"] == "ok"
    assert len(app.exported()) == 5 and not staged_withdrawals(app, "s")


def test_new_rubbish_does_not_dilute_the_loss(lite, new_repository):
    repo = harvested(lite, new_repository, 3)
    repo.entries = []
    for number in range(50):
        repo.put(f"rubbish{number}")
    assert [lite.harvest(full=True)["status"] for _ in range(2)] == ["held", "held"]


def test_a_set_that_is_gone_is_held_and_named(lite, repo):
    repo.put("a", sets=("maps",))
    lite.add(repo, set="maps")
    lite.harvest()
    repo.put("a")
    assert lite.json("harvest", "s", "--full", status=3)[0]["status"] == "held"
    assert "set.unknown" in lite.codes()
    assert lite.json("approve", "s")[0]["items"]["valid"] == 0


def test_the_guard_can_be_turned_off(lite, new_repository):
    harvested(lite, new_repository, 3, hold=False).entries = []
    assert lite.harvest(full=True)["items"]["valid"] == 0


def test_an_interruption_does_not_defeat_the_guard(app, new_repository):
    repo = harvested(app, new_repository, 3)
    repo.page_size = 5
    for number in range(12):
        repo.delete(str(number)) if number < 3 else repo.put(f"new{number}")
    repo.on_page(2, lambda _: Reply(b"", 503), times=3)
    assert app.harvest()["status"] == "failed"
    assert reingest(app, "s")["items"]["valid"] == 10  # the staged deletions are not its to apply
    assert app.harvest()["status"] == "held"
