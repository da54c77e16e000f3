"""Read STOOK_DB. No error quotes it, since it may hold a password."""

import re
from pathlib import Path
from urllib.parse import quote, unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from store.errors import StoreError

_FORM = "write a path, or postgresql://user:password@host/database"


def store_url(location: str) -> URL:
    if "://" not in location:
        if re.search(r"(^|\s)password=|^[\w.-]{2,}:[^/\\].*@", location):
            raise StoreError(f"STOOK_DB seems to name a server, but is not a URL; {_FORM}")
        return URL.create("sqlite", database=str(Path(location).expanduser().absolute()))
    try:
        url = make_url(_with_escaped_credentials(location))
    except (ArgumentError, ValueError):
        raise StoreError(f"STOOK_DB is neither a path nor a database URL; {_FORM}") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    is_file = url.get_backend_name() == "sqlite" and url.database != ":memory:"
    if not is_file or not url.database:
        raise StoreError("the store must be an SQLite file or a postgresql:// URL")
    return store_url(url.database)


def _with_escaped_credentials(location: str) -> str:
    """People paste a password as it is. SQLAlchemy would take all after its first "@" for the host."""
    scheme, _, rest = location.partition("://")
    before_query = re.sub(r"(/[^/@?]*)\?\w+=.*$", r"\1", rest)
    credentials = before_query.rpartition("@")[0]
    if not credentials or rest.startswith("/"):
        return location
    escaped = ":".join(quote(unquote(part), safe="") for part in credentials.split(":", 1))
    return f"{scheme}://{escaped}{rest[len(credentials) :]}"
