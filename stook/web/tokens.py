"""The admin token, and the sign-in cookies and form tokens that are derived from it."""

import hmac
import secrets
import time
from typing import Final

from stook.installation.app import App
from stook.installation.errors import UsageError
from store import sources

SESSION_SECONDS: Final = 12 * 3600


def admin_token(app: App, *, renew: bool = False) -> tuple[str, bool]:
    """The token, and whether it was made just now."""
    if configured := app.settings.admin_token.get_secret_value():
        if renew:
            raise UsageError("the token comes from the admin_token setting; change it there")
        return configured, False
    with app.db.read() as connection:
        stored = sources.installation_value(connection, "admin_token")
    if stored and not renew:
        return stored, False
    with app.db.write() as connection:
        # Another process may have made one since the look above.
        stored = None if renew else sources.installation_value(connection, "admin_token")
        token = stored or secrets.token_hex(24)
        sources.set_installation_value(connection, "admin_token", token)
    return token, True


def same(given: str, expected: str) -> bool:
    """Compare two secrets in constant time, so that timing gives nothing away."""
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode(errors="replace"))


def _signed(token: str, text: str) -> str:
    return hmac.new(token.encode(), text.encode(errors="replace"), "sha256").hexdigest()


def new_session(token: str) -> str:
    claim = f"{int(time.time()) + SESSION_SECONDS}.{secrets.token_hex(8)}"
    return f"{claim}.{_signed(token, 'session ' + claim)}"


def is_session(token: str, cookie: str) -> bool:
    claim, _, signature = cookie.rpartition(".")
    return same(signature, _signed(token, "session " + claim)) and int(claim.partition(".")[0]) > time.time()


def form_token(token: str, cookie: str) -> str:
    return _signed(token, "form " + cookie)
