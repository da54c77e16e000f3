"""Add, change and remove users, and give them passwords, links and tokens."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Final

from stook.accounts.secrets import fingerprint, hashed_password, new_secret
from stook.installation import audit
from stook.installation.app import App, Data, no_such_source
from stook.installation.errors import NotFound, UsageError
from stook.installation.times import iso
from store import accounts, sources
from store.accounts import Account
from store.database import Connection, now
from store.states import Role

_TOKEN: Final = re.compile("stook_[0-9a-f]{64}")
_LONGEST_RESET: Final = 24  # hours
_NAME: Final = re.compile(r"\w[\w.@+-]{0,99}")
_RANKS: Final = (Role.PROVIDER, Role.OPERATOR, Role.ADMIN)
_USED_LINK: Final = "this link has been used or is too old; ask an admin for a new one"


def folded(name: str) -> str:
    """Names that differ only in case, or in how a letter is spelt, are one."""
    return unicodedata.normalize("NFKC", name.strip()).casefold()


def _account(connection: Connection, name: str) -> Account:
    account = accounts.find(connection, folded=folded(name))
    if account is None:
        raise NotFound(f"there is no user {name!r}; `stook user list` shows them")
    return account


def _data(account: Account) -> Data:
    return {
        "name": account.name,
        "role": account.role.value,
        "sources": list(account.sources),
        "can_sign_in": account.password is not None,
        "has_token": account.token is not None,
        "link_expires": iso(account.link_expires),
        "added": iso(account.created),
    }


def _audited(account: Account) -> Data:
    return {"role": account.role.value, "sources": list(account.sources)}


def exist(app: App) -> bool:
    with app.db.read() as connection:
        return accounts.exist(connection)


def stored_name(app: App, typed: str) -> str | None:
    with app.db.read() as connection:
        account = accounts.find(connection, folded=folded(typed))
    return account.name if account else None


def list_users(app: App) -> list[Data]:
    with app.db.read() as connection:
        return [_data(account) for account in accounts.listed(connection)]


def user_data(app: App, name: str) -> Data:
    with app.db.read() as connection:
        return _data(_account(connection, name))


def _role(typed: str) -> Role:
    if typed.strip().lower() not in list(Role):
        raise UsageError(f"the role is admin, operator or provider, not {typed!r}")
    return Role(typed.strip().lower())


def _set_sources(connection: Connection, account_id: int, role: Role, names: Sequence[str]) -> None:
    found = {name: sources.find(connection, name) for name in names if name}
    if found and role is not Role.PROVIDER:
        raise UsageError(f"an {role} has every source; only a provider is given sources of its own")
    for name, source in found.items():
        if source is None or name == sources.COLLECTIONS_SOURCE:
            raise no_such_source(name)
    accounts.set_sources(connection, account_id, [source.id for source in found.values() if source])


def add_user(
    app: App, name: str, role: str, source_names: Sequence[str] = (), password: str | None = None
) -> Data:
    name = unicodedata.normalize("NFKC", name.strip())
    if not _NAME.fullmatch(name):
        raise UsageError(
            f"{name!r} cannot name a user; use up to 100 letters, digits, '.', '@', '+', '_' or '-'"
        )
    hashed = None if password is None else hashed_password(password, name)
    with app.db.write() as connection:
        if other := accounts.find(connection, folded=folded(name)):
            raise UsageError(
                f"there is a user {other.name} already; change it with `stook user edit {other.name}`"
            )
        account_id = accounts.add(connection, name, folded(name), _role(role))
        accounts.change(connection, account_id, password=hashed)
        _set_sources(connection, account_id, _role(role), source_names)
        account = _account(connection, name)
        audit.record(connection, "user.add", name, after=_audited(account))
    return _data(account)


def edit_user(
    app: App,
    name: str,
    role: str | None = None,
    source_names: Sequence[str] | None = None,
    password: str | None = None,
) -> Data:
    """None leaves a part as it is. A list of sources replaces the old one."""
    hashed = None if password is None else hashed_password(password, name)
    with app.db.write() as connection:
        old = _account(connection, name)
        new_role = _role(role) if role else old.role
        accounts.change(connection, old.id, role=new_role)
        if _RANKS.index(new_role) > _RANKS.index(old.role):
            accounts.end_sign_ins(connection, old.id)  # a cookie that was stolen before must not gain rights
        if new_role is not Role.ADMIN:
            accounts.void_links_by(connection, old.name)
        if source_names is not None or new_role is not Role.PROVIDER:
            _set_sources(connection, old.id, new_role, source_names or ())
        audit.record(connection, "user.edit", old.name, _audited(old), _audited(_account(connection, name)))
        if hashed:
            _set_password(connection, old, hashed)
        return _data(_account(connection, name))


def _set_password(connection: Connection, account: Account, hashed: str) -> None:
    """Whoever knew the old password may have signed in or made a token, so all that ends."""
    token = account.token if account.password is None else None
    accounts.change(connection, account.id, password=hashed, token=token, link=None, link_expires=None)
    accounts.end_sign_ins(connection, account.id)
    audit.record(connection, "user.password", account.name)


def remove_user(app: App, name: str) -> None:
    with app.db.write() as connection:
        account = _account(connection, name)
        accounts.remove(connection, account.id)
        accounts.void_links_by(connection, account.name)
        audit.record(connection, "user.remove", account.name, _audited(account))


def is_a_personal_token(token: str) -> bool:
    return _TOKEN.fullmatch(token) is not None


def new_token(app: App, name: str) -> str:
    """It takes the place of the user's earlier one."""
    token = f"stook_{new_secret()}"
    with app.db.write() as connection:
        account = _account(connection, name)
        accounts.change(connection, account.id, token=fingerprint(token))
        audit.record(connection, "user.token", account.name)
    return token


def new_link(app: App, name: str, site: str) -> tuple[str, str]:
    """An address on `site` at which the user can set a password once, and when it expires.

    The reason may be a stolen password, so the old one ends at once, with its sign-ins and the token.
    """
    secret = new_secret()
    with app.db.write() as connection:
        account = _account(connection, name)
        action, hours = "user.invite", app.settings.link_hours
        if account.password is not None:
            action, hours = "user.reset", min(hours, _LONGEST_RESET)
            accounts.change(connection, account.id, password=None, token=None)
            accounts.end_sign_ins(connection, account.id)
        expires = now(connection) + hours * 3600
        maker = audit.actor().who
        accounts.change(connection, account.id, link=fingerprint(secret), link_expires=expires, link_by=maker)
        audit.record(connection, action, account.name, after={"link_expires": iso(expires)})
    return f"{site.rstrip('/')}/welcome/{secret}", iso(expires) or ""


def _linked(connection: Connection, secret: str) -> Account:
    account = accounts.find(connection, link=fingerprint(secret))
    if account is None or (account.link_expires or 0) < now(connection):
        raise NotFound(_USED_LINK)
    return account


def name_of_link(app: App, secret: str) -> str:
    """Looking at a link does not use it up, since mail programs look at links too."""
    with app.db.read() as connection:
        return _linked(connection, secret).name


def use_link(app: App, secret: str, password: str) -> None:
    hashed = hashed_password(password, name_of_link(app, secret))
    with app.db.write() as connection:
        account = _linked(connection, secret)  # again, for it may have been used in the meantime
        with audit.acting_as(audit.Actor(account.name, audit.Via.CONSOLE)):
            _set_password(connection, account, hashed)
