"""stook user ..., stook audit and stook erase."""

import sys
from itertools import islice
from operator import itemgetter
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stook.cli import shared as s
from stook.cli.run_output import report_runs, watched
from stook.installation.errors import UsageError
from stook.installation.numbers import counted

if TYPE_CHECKING:
    from stook.installation.app import App

group = s.new_group("Add, change and remove the users of the console and the API.")
commands = s.new_group()
UserName = Annotated[str, typer.Argument(metavar="NAME", help="The user.")]
Sources = Annotated[
    list[str] | None, typer.Option("--source", help="A provider's own source. May be repeated.")
]
PasswordStdin = Annotated[bool, typer.Option("--password-stdin", help="Read a password from standard input.")]
_ROLES = "admin, operator or provider."


def _password(*, wanted: bool) -> str | None:
    if not wanted:
        return None
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        return sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise UsageError(
            "the password is not in UTF-8; send it in that, or give the user a link instead"
        ) from None


def _report(app: "App", user: dict[str, Any], done: str, *, with_link: bool, as_json: bool) -> None:
    from stook.accounts.users import new_link

    site = app.settings.public_url or "http://127.0.0.1:8000"
    link, expires = new_link(app, user["name"], site) if with_link else (None, user["link_expires"])
    if as_json:
        return s.print_json(user | {"link": link, "link_expires": expires})
    print(
        f"{done} {user['name']}, {user['role']}{' of ' * bool(user['sources'])}{', '.join(user['sources'])}."
    )
    if link:
        print(f"Send this link, which sets a password once, until {expires}:\n{link}")
    if link and not app.settings.public_url:
        s.tell("Set public_url, so that links have the address at which others reach the console.")


@group.command()
def add(
    name: UserName,
    role: Annotated[str, typer.Option(help=_ROLES)],
    source: Sources = None,
    password_stdin: PasswordStdin = False,
    as_json: s.Json = False,
) -> None:
    """Add a user. Without a password, it prints a link by which the user sets one."""
    from stook.accounts.users import add_user

    app = s.open_app()
    user = add_user(app, name, role, source or (), _password(wanted=password_stdin))
    _report(app, user, "Added", with_link=not password_stdin, as_json=as_json)


@group.command("list")
def list_(as_json: s.Json = False) -> None:
    """List the users."""
    from stook.accounts.users import list_users

    columns = "name role sources can_sign_in has_token link_expires"
    s.print_rows(
        list_users(s.open_app()),
        columns,
        "No users. Only the admin token opens the console.",
        as_json=as_json,
    )


@group.command()
def edit(
    name: UserName,
    role: Annotated[str | None, typer.Option(help=_ROLES)] = None,
    source: Sources = None,
    password_stdin: PasswordStdin = False,
    reset: Annotated[
        bool, typer.Option("--reset", help="End the password, and print a link to set a new one.")
    ] = False,
    as_json: s.Json = False,
) -> None:
    """Change a user, with effect at once. --source replaces the sources, and --source "" takes all away."""
    from stook.accounts.users import edit_user

    if not (role or source or password_stdin or reset):
        raise UsageError("say what to change: --role, --source, --password-stdin or --reset")
    app = s.open_app()
    user = edit_user(app, name, role, source, _password(wanted=password_stdin))
    _report(app, user, "Changed", with_link=reset, as_json=as_json)


@group.command()
def remove(name: UserName, yes: s.Yes = False) -> None:
    """Remove a user. Its sign-ins and its token end at once."""
    from stook.accounts.users import remove_user, user_data

    app = s.open_app()
    s.confirm(f"Remove the user {user_data(app, name)['name']}?", yes=yes)
    remove_user(app, name)
    print(f"Removed {name}.")


@group.command()
def token(name: UserName) -> None:
    """Print a new bearer token for a user. It replaces the earlier one, and cannot be shown again."""
    from stook.accounts.users import new_token

    print(new_token(s.open_app(), name))


@commands.command()
def audit(
    who: Annotated[str | None, typer.Option(help="Only this user's changes.")] = None,
    target: Annotated[str | None, typer.Option(help="Only those to this source, user or rule set.")] = None,
    limit: s.Limit = None,
    as_json: s.Json = False,
) -> None:
    """Show who changed what, newest first. The table shows 50 unless --limit is given."""
    from stook.views.audit import audit_entries, change_in_words

    entries = islice(audit_entries(s.open_app(), who=who, target=target), limit or (None if as_json else 50))
    columns: dict[str, Any] = {key: itemgetter(key) for key in ("when", "who", "via", "action", "target")}
    columns["change"] = lambda entry: "; ".join(change_in_words(entry))
    s.print_rows(entries, columns, "Nothing has been changed yet.", as_json=as_json)


@commands.command()
def erase(
    name: s.Name,
    record: Annotated[str | None, typer.Argument(metavar="RECORD", help="The record's identifier.")] = None,
    lift: Annotated[bool, typer.Option("--lift", help="Let harvests store an erased record again.")] = False,
    list_them: Annotated[bool, typer.Option("--list", help="List the source's erased records.")] = False,
    yes: s.Yes = False,
    as_json: s.Json = False,
) -> None:
    """Take a record back for good, with all its versions, and keep harvests from storing it again."""
    from stook.jobs import erase as job

    app = s.open_app()
    if list_them:
        return s.print_rows(
            job.list_erasures(app, name), "record erased", "Nothing has been erased.", as_json=as_json
        )
    if record is None:
        raise UsageError("name the record, or give --list")
    if lift:
        job.lift_erasure(app, name, record)
        return (
            s.print_json({"lifted": record})
            if as_json
            else print(f"The next harvest of {name} may store it again.")
        )
    going = job.what_would_go(app, name, record)
    s.confirm(
        f"Erase {s.printable(going['record'])} with its {counted(going['versions'], 'version')} "
        f"and {counted(going['items'], 'item')}? This cannot be undone.",
        yes=yes,
    )
    with watched(app, name) as control:
        result = job.erase(app, name, record, control)
    s.tell(" ".join(filter(None, (result["note"], job.KEPT_ELSEWHERE))))
    report_runs([result], as_json=as_json)
