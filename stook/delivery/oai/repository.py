"""Answer the six verbs of OAI-PMH.

A failure of the store is never caught here: it must become an HTTP 5xx, not a short list.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Final
from urllib.parse import urlsplit

from msgspec.structs import replace

from mapping.namespaces import NAMESPACES
from mapping.writers.edm import DECLARATION, escape, escape_attribute
from mapping.writers.ese import OAI_DC
from stook.delivery.oai.ahead import PagesAhead, Written
from stook.delivery.oai.records import COLLECTIONS, IDENTIFIER, OAI, records_text, sets_of, tag
from stook.delivery.oai.requests import OaiError, Token, checked_arguments, date_range, read_token
from stook.installation.app import App
from stook.installation.times import iso
from store import collections, delivery, runs, sources
from store.audience import PUBLIC
from store.database import Connection, Row
from store.delivery import Selection
from store.states import Exposure

_OFFERED: Final = {
    "edm": (NAMESPACES["rdf"], NAMESPACES["edm"] + "EDM.xsd"),
    "edm-internal": (NAMESPACES["rdf"], NAMESPACES["edm"] + "EDM-INTERNAL.xsd"),
    "ese": (NAMESPACES["ese"], NAMESPACES["ese"] + "ESE-V3.4.xsd"),
    "oai_dc": (OAI_DC, OAI + "oai_dc.xsd"),
}


def answer(app: App, pairs: Sequence[tuple[str, str]], base_url: str, ahead: PagesAhead | None = None) -> str:
    """The XML response to a request with these arguments."""
    # Before the snapshot, so that whatever the snapshot lacks bears a later datestamp.
    with app.db.read() as connection:
        safe_time = int(runs.safe_time(connection))
    arguments: dict[str, str] = {}
    try:
        arguments = checked_arguments(pairs)
        with app.db.read(snapshot=True) as connection:
            reply = _Answer(app, connection, arguments, base_url, safe_time, ahead)
            content = reply.content()
        safe_time = reply.safe_time
        body = f"<{arguments['verb']}>\n{content}</{arguments['verb']}>"
    except OaiError as error:
        body = f'<error code="{error.code}">{escape(str(error))}</error>'
        arguments = {} if error.code == "badArgument" else arguments
    attributes = "".join(f' {name}="{escape_attribute(value)}"' for name, value in arguments.items())
    return (
        f'{DECLARATION}<OAI-PMH xmlns="{OAI}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{OAI} {OAI}OAI-PMH.xsd">\n<responseDate>{iso(safe_time)}</responseDate>\n'
        f"<request{attributes}>{escape(base_url)}</request>\n{body}\n</OAI-PMH>\n"
    )


class _Answer:
    def __init__(
        self,
        app: App,
        connection: Connection,
        arguments: dict[str, str],
        base_url: str,
        safe_time: int,
        ahead: PagesAhead | None,
    ) -> None:
        self.app = app
        self.connection = connection
        self.arguments = arguments
        self.base_url = base_url
        self.safe_time = safe_time
        self.ahead = ahead
        self.verb = arguments["verb"]

    def content(self) -> str:
        verbs: dict[str, Callable[[], str]] = {
            "Identify": self._identify,
            "ListMetadataFormats": self._formats,
            "ListSets": self._sets,
            "GetRecord": self._one_record,
        }
        return verbs.get(self.verb, self._list)()

    def _identify(self) -> str:
        settings = self.app.settings
        host = urlsplit(self.base_url).hostname or ""
        named_host = re.fullmatch(r"[\w.-]+\.[a-z]{2,}", host)
        facts = {
            "repositoryName": settings.aggregator or "Stook",
            "baseURL": self.base_url,
            "protocolVersion": "2.0",
            "adminEmail": settings.admin_email or f"postmaster@{host if named_host else 'example.org'}",
            "earliestDatestamp": iso(delivery.earliest(self.connection)),
            "deletedRecord": "persistent",
            "granularity": "YYYY-MM-DDThh:mm:ssZ",
            "compression": "gzip",
        }
        return "".join(tag(name, value) + "\n" for name, value in facts.items())

    def _named(self) -> Row:
        """The row of the item that the request's identifier names."""
        identifier = self.arguments["identifier"]
        row = delivery.header(self.connection, identifier.removeprefix(IDENTIFIER))
        if row is None or not identifier.startswith(IDENTIFIER):
            raise OaiError("idDoesNotExist", "No item has this identifier.")
        return row

    def _one_record(self) -> str:
        rows = [self._named()]
        return records_text(self.app, self.connection, rows, sets_of(self.connection, rows), self._prefix())

    def _prefix(self, prefix: str = "") -> str:
        prefix = prefix or self.arguments.get("metadataPrefix", "")
        if prefix not in _OFFERED:
            raise OaiError("cannotDisseminateFormat", f"The formats are {', '.join(_OFFERED)}.")
        return prefix

    def _formats(self) -> str:
        if "identifier" in self.arguments and delivery.is_deleted(self._named()):
            raise OaiError("noMetadataFormats", "The item is deleted.")
        return "".join(
            f"<metadataFormat>{tag('metadataPrefix', prefix)}{tag('schema', schema)}"
            f"{tag('metadataNamespace', namespace)}</metadataFormat>\n"
            for prefix, (namespace, schema) in _OFFERED.items()
        )

    def _sets(self) -> str:
        resumed = "resumptionToken" in self.arguments
        size = self.app.settings.page_size
        token = read_token(self.arguments["resumptionToken"], self.verb) if resumed else Token(self.verb)
        shown = [
            s
            for s in sources.listed(self.connection, everything=True)
            if s.exposure != Exposure.NEVER and s.dataset != COLLECTIONS
        ]
        found = collections.listed(self.connection, size + 1, token.after_set, audience=PUBLIC)
        named = [] if resumed else [(s.name, s.settings.get("data_provider") or s.name) for s in shown]
        if found and not resumed:
            named.append((COLLECTIONS, "Collections"))
        named += [(f"{COLLECTIONS}:{row.name}", row.title) for row in found[:size]]
        if not named:
            raise OaiError(
                "badResumptionToken" if resumed else "noSetHierarchy", "There are no sets to list."
            )
        listed = "".join(f"<set>{tag('setSpec', spec)}{tag('setName', name)}</set>\n" for spec, name in named)
        following = Token(self.verb, after_set=found[size - 1].name).written() if len(found) > size else ""
        if following or resumed:  # the last of several pages has an empty token
            return listed + tag("resumptionToken", following)
        return listed

    def _selection(self, token: Token) -> Selection:
        kind, _, name = token.set.partition(":")
        if kind == COLLECTIONS:
            if not name:
                return Selection(token.since, token.until, in_any=True)
            row = collections.find(self.connection, name, audience=PUBLIC)
            return Selection(token.since, token.until, collection_id=row.id if row else 0)  # 0 matches none
        source_id = delivery.source_id(self.connection, token.set) if token.set else None
        return Selection(token.since, token.until, source_id)

    def _list(self) -> str:
        """One page of ListRecords or ListIdentifiers."""
        resumed = "resumptionToken" in self.arguments
        size = self.app.settings.page_size
        if resumed:
            token = read_token(self.arguments["resumptionToken"], self.verb)
            # A late commit may lie behind the walk, so no page's date may be later than an earlier page's.
            self.safe_time = min(self.safe_time, token.safe_time or self.safe_time)
        else:
            since, until = date_range(self.arguments)
            token = Token(self.verb, self._prefix(), self.arguments.get("set", ""), since, until)
        selection = self._selection(token)
        rows = delivery.page(self.connection, selection, token.after, size + 1)
        if not rows and not resumed:
            raise OaiError("noRecordsMatch", "No item matches.")
        if not rows:
            # What was left has moved out of the range, and a page may not be empty: repeat the last one sent.
            rows = delivery.again(self.connection, token.after[1])
        if not rows:
            raise OaiError("badResumptionToken", "The token is not one of this repository's.")
        more = len(rows) > size
        rows = rows[:size]
        listed = self._page(token, selection, rows, has_more=more)
        if not more and not resumed:
            return listed
        if resumed:
            # The list may have grown since it was counted for its first page.
            sent = token.cursor + len(rows)
            total = max(token.size, sent + 1 if more else sent)
        else:
            total = delivery.size(self.connection, selection)
        following = replace(
            token,
            after=(rows[-1].stamp, rows[-1].id),
            cursor=token.cursor + len(rows),
            size=total,
            safe_time=self.safe_time,
        )
        return (
            f'{listed}<resumptionToken completeListSize="{total}" cursor="{token.cursor}">'
            f"{following.written() if more else ''}</resumptionToken>\n"
        )

    def _page(self, token: Token, selection: Selection, rows: list[Row], *, has_more: bool) -> str:
        prefix = self._prefix(token.prefix) if self.verb == "ListRecords" else None
        sets = sets_of(self.connection, rows)
        ahead = self.ahead if prefix else None
        text = ahead.take((prefix, selection, token.after), (rows, sets)) if ahead else None
        text = text or records_text(self.app, self.connection, rows, sets, prefix)
        if ahead and has_more:
            place = (prefix, selection, (rows[-1].stamp, rows[-1].id))
            ahead.plan(place, partial(_page_ahead, self.app, *place))
        return text


def _page_ahead(app: App, prefix: str | None, selection: Selection, after: tuple[int, int]) -> Written:
    with app.db.read(snapshot=True) as connection:
        rows = delivery.page(connection, selection, after, app.settings.page_size)
        sets = sets_of(connection, rows)
        return (rows, sets), records_text(app, connection, rows, sets, prefix)
