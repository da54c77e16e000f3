import re

import pytest
from sqlalchemy import update

from stook.accounts import users
from store import tables
from tests.support.installation import TOKEN
from tests.support.records import edm
from tests.support.visitors import PASSWORD, Client, signed_in

NEW = "ståkar på åkern i kväll"


@pytest.fixture
def server(lite):
    lite.load({"a": edm("a")})
    return lite.serve()


def status(client, path="/api/sources/s"):
    return client.get(path).status_code


def test_invite_reset_change_the_role_and_remove(lite, server):
    admin = signed_in(lite, server.url, "ada", "admin")
    page = admin.send_form("/users", name="Pia", role="provider", source="s")
    link = re.search(r"/welcome/\w+", page.text)[0]
    pia = Client(server.url)
    assert (status(pia, link), pia.get(link).headers["cache-control"]) == (200, "no-store")
    for password, again in (("short", "short"), ("password12345", "password12345"), (NEW, PASSWORD)):
        assert pia.post(link, data={"password": password, "again": again}).status_code == 400
    assert pia.post(link, data={"password": PASSWORD, "again": PASSWORD}).status_code == 303
    assert (status(pia), pia.post(link, data={"password": NEW, "again": NEW}).status_code) == (401, 404)
    assert (pia.sign_in(" pia").status_code, status(pia), status(pia, "/audit")) == (303, 200, 403)

    assert pia.send_form("/account/token", present="wrong").status_code == 400
    token = re.search(r"stook_\w+", pia.send_form("/account/token", present=PASSWORD).text)[0]
    program = Client(server.url, Authorization=f"Bearer {token}")
    admin.send_form("/users/pia", role="operator", source="s")
    assert (status(pia), status(program, "/api/audit")) == (401, 200)
    assert (pia.sign_in("pia").status_code, status(pia, "/audit")) == (303, 200)
    admin.send_form("/users/pia", role="provider")
    assert status(pia) == status(program) == 404

    link = re.search(r"/welcome/\w+", admin.send_form("/users/pia/link").text)[0]
    Client(server.url).post(link, data={"password": NEW, "again": NEW})
    assert status(pia) == status(program) == pia.sign_in("pia").status_code == 401
    assert pia.sign_in("pia", NEW).status_code == 303
    admin.send_form("/users/pia/remove")
    assert status(pia) == 401

    kept = str(server.lines()).encode() + b"".join(
        file.read_bytes() for file in lite.folder.parent.rglob("*.db*")
    )
    assert b"$argon2id$" in kept
    for secret in (PASSWORD, NEW, token, link.rpartition("/")[2], admin.cookies["stook_session"]):
        assert secret.encode() not in kept
    changes = [(event["who"], event["via"], event["action"]) for event in server.events("audit.recorded")]
    assert {("ada", "console", "user.edit"), ("Pia", "console", "user.token")} <= set(changes)


def test_cookies_and_forms(lite, server):
    users.add_user(lite, "olaf", "operator", password=PASSWORD)
    olaf = Client(server.url)
    wrong = [olaf.sign_in(name, "not the password") for name in ("olaf", "nemo")]
    assert wrong[0].text.replace("olaf", "nemo") == wrong[1].text and wrong[0].status_code == 401
    assert [event["who"] for event in server.events("access.failed")] == ["olaf", None]
    olaf.sign_in("olaf")
    first = olaf.cookies["stook_session"]
    olaf.sign_in("olaf")
    second = olaf.cookies["stook_session"]
    assert olaf.get("/api/sources").headers["cache-control"] == "no-store"

    other = Client(server.url)
    other.post("/login", data={"token": TOKEN})
    others_token = re.search(r'name="csrf" value="(\w+)"', other.get("/").text)[1]
    assert olaf.post("/sources/s/pause", data={"csrf": others_token}).status_code == 403
    for header in (
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
        {"Referer": f"{server.url}.elsewhere.invalid/login"},
        {"Origin": server.url, "X-Forwarded-Proto": "https"},
    ):
        assert Client(server.url, **header).sign_in("olaf").status_code == 403
    for header in ({"Origin": server.url}, {"Referer": f"{server.url}/login?next=/"}):
        assert Client(server.url, **header).sign_in("olaf").status_code == 303
    assert not lite.source("s").paused

    olaf.send_form("/logout")
    assert [status(Client(server.url, Cookie=f"stook_session={old}")) for old in (first, second)] == [
        401,
        401,
    ]
    behind_tls = Client(server.url, **{"X-Forwarded-Proto": "https"}).sign_in("olaf").headers["set-cookie"]
    assert behind_tls.startswith("__Host-") and "Secure" in behind_tls and "HttpOnly" in behind_tls

    olaf.sign_in("olaf")
    assert olaf.send_form("/account/password", present="x", password=NEW, again=NEW).status_code == 400
    assert olaf.send_form("/account/password", present=PASSWORD, password=NEW, again=NEW).status_code == 303
    assert (status(olaf), olaf.sign_in("olaf", NEW).status_code) == (401, 303)


def test_an_admins_work_needs_a_fresh_sign_in(lite, server):
    ada = signed_in(lite, server.url, "ada", "admin")
    with lite.db.write() as connection:
        connection.execute(update(tables.sign_in).values(started=tables.sign_in.c.started - 3600))
    assert (status(ada, "/audit"), ada.get("/users").headers["location"]) == (200, "/login?next=/users")
    ada.send_form("/users", name="mallory", role="admin")
    assert len(users.list_users(lite)) == 1
    assert (ada.sign_in("ada").status_code, status(ada, "/users")) == (303, 200)


def test_a_dead_cookie_is_logged_once_and_cleared(lite, server):
    olaf = signed_in(lite, server.url, "olaf", "operator")
    users.remove_user(lite, "olaf")
    assert [status(olaf, "/search"), status(olaf, "/search"), len(olaf.cookies)] == [200, 200, 0]
    assert [event["reason"] for event in server.events("access.failed")] == ["an unknown or expired cookie"]


def test_the_cookie_is_secure_behind_a_proxy_that_says_nothing(install):
    app = install(public_url="https://stook.invalid")
    users.add_user(app, "olaf", "operator", password=PASSWORD)
    server = app.serve()
    answer = Client(server.url, Origin="https://stook.invalid").sign_in("olaf")
    cookie = answer.headers["set-cookie"]
    assert cookie.startswith("__Host-") and "Secure" in cookie
    page = Client(server.url, Cookie=cookie.partition(";")[0]).get("/")
    assert page.status_code == 200 and "strict-transport-security" in page.headers
    assert Client(server.url, Origin="http://stook.invalid").sign_in("olaf").status_code == 403
