"""One repository: requests, their errors, and what it offers."""

import html
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final
from urllib.parse import quote, urlsplit, urlunsplit

from lxml import etree

from harvester.errors import Passing, ProtocolError, RequestFailed
from harvester.http.transport import PASSING_STATUSES, Reply, Transport, status_error
from harvester.oai.response import Response
from harvester.oai.salvage import read_response
from harvester.records import Finding, Record
from harvester.secrets import scrubbed

_ARGUMENTS: Final = ("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken")
_CODES: Final = {
    code.lower(): code
    for code in """badArgument badResumptionToken badVerb cannotDisseminateFormat idDoesNotExist
    noMetadataFormats noRecordsMatch noSetHierarchy""".split()
}
_OAI: Final = "{http://www.openarchives.org/OAI/2.0/}"
_MOST_SETS: Final = 100_000
_MOST_QUOTED: Final = 200
_MARKUP: Final = re.compile(r"<(style|script)\b.*?(</\1>|$)|<[^<>]*>", re.DOTALL | re.IGNORECASE)


@dataclass(frozen=True)
class OfferedFormat:
    prefix: str
    namespace: str
    schema: str


@dataclass(frozen=True)
class OfferedSet:
    spec: str
    name: str
    description: str


def base_url(url: str) -> str:
    """The URL with its own query, but without OAI arguments pasted along from a browser."""
    parts = urlsplit(url.strip())
    pairs = [pair for pair in parts.query.split("&") if pair]
    if any(pair.startswith("verb=") for pair in pairs):
        pairs = [pair for pair in pairs if pair.partition("=")[0] not in _ARGUMENTS]
    return urlunsplit((parts.scheme, parts.netloc, parts.path, "&".join(pairs), ""))


def _is_server_trouble(status: int, oai_errors: list[tuple[str, str]]) -> bool:
    """Whether the HTTP status counts, rather than what the body says.

    An OAI error that comes with 500 is believed, except for "no records": a failing server may say that too.
    """
    if status == 500 and oai_errors:
        return oai_errors[0][0] == "noRecordsMatch"
    return status in PASSING_STATUSES


def _words_of(reply: Reply) -> str:
    """The start of what an error page says, without its markup."""
    text = html.unescape(_MARKUP.sub(" ", reply.body[:20_000].decode(errors="replace")))
    words = " ".join(scrubbed(text).split())[:_MOST_QUOTED]
    return words if words.isprintable() else ""


def _check_answers_verb(response: Response, verb: str) -> None:
    """Raise Passing unless the response answers this verb. For GetRecord, any that holds a record does."""
    if verb == "GetRecord":
        if not response.records:
            raise Passing("the answer to GetRecord holds no record")
    elif response.verb != verb:
        raise Passing(f"the answer to {verb} holds {response.verb or 'nothing'}")


class Client:
    def __init__(self, url: str, transport: Transport) -> None:
        self.url = base_url(url)
        self.transport = transport
        self.settings = transport.settings

    def request(self, arguments: dict[str, str], retries: int | None = None) -> Response:
        """Raises ProtocolError for an OAI error, and RequestFailed once the retries are spent."""
        unescaped = "" if self.settings.escape_token else "!$%&'()*+,/:;=?@"
        query = "&".join(
            f"{name}={quote(value, safe=unescaped if name == 'resumptionToken' else '')}"
            for name, value in arguments.items()
            if value
        )
        return self.transport.retrying(lambda: self._attempt(query, arguments["verb"]), retries)

    def _attempt(self, query: str, verb: str) -> Response:
        """Send the request once. Raises Passing if the answer is such that a retry may help."""
        reply = self._fetch(query)
        response = self._read(reply)
        known = [(_CODES[code.lower()], text) for code, text in response.errors if code.lower() in _CODES]
        if _is_server_trouble(reply.status, known):
            words = ": ".join(filter(None, response.errors[0])) if response.errors else ""
            raise status_error(reply.status, reply.retry_after, scrubbed(words)[:_MOST_QUOTED])
        if known and not response.records:
            # "No records" is an empty list and not a failure, so any other error outranks it.
            code, text = next((error for error in known if error[0] != "noRecordsMatch"), known[0])
            if code != "noRecordsMatch":
                raise ProtocolError(code, text)
            response.errors = [(code, text)]
            return response
        if response.errors:
            raise Passing(str(ProtocolError(*response.errors[0])))
        if reply.status >= 300:
            raise status_error(reply.status, reply.retry_after)
        _check_answers_verb(response, verb)
        return response

    def _fetch(self, query: str) -> Reply:
        if self.settings.method == "POST":
            return self.transport.fetch(self.url, query)
        separator = "&" if "?" in self.url else "?"
        return self.transport.fetch(f"{self.url}{separator}{query}")

    def _read(self, reply: Reply) -> Response:
        """Parse the body whatever the HTTP status, because some servers send OAI errors with 4xx or 500."""
        try:
            response = read_response(reply.body, reply.charset)
        except Passing:
            if reply.status >= 300:
                raise status_error(reply.status, reply.retry_after, _words_of(reply)) from None
            raise
        response.findings = [Finding(f.code, scrubbed(f.detail)) for f in response.findings]
        return response

    def get_record(self, identifier: str, prefix: str, retries: int | None = None) -> Record:
        """A record that the repository no longer has comes back as deleted."""
        arguments = {"verb": "GetRecord", "identifier": identifier, "metadataPrefix": prefix}
        try:
            records = self.request(arguments, retries).records
        except ProtocolError as error:
            if error.code not in ("idDoesNotExist", "cannotDisseminateFormat"):
                raise
            records = []
        if not records:
            return Record(identifier, deleted=True)
        record = next((record for record in records if record.identifier == identifier), None)
        if record is None:
            raise ProtocolError("GetRecord", f"with {records[0].identifier} in place of {identifier}")
        return record

    @cached_property
    def _sickle(self) -> Any:
        from harvester.oai.verbs import Verbs

        return Verbs(self.url, self.request)

    def identify(self, retries: int | None = None) -> dict[str, str]:
        self._sickle.retries = retries
        return {name: (found[0] or "").strip() for name, found in self._sickle.Identify()}

    def takes_seconds(self) -> bool:
        """Whether `from` and `until` may have a time of day.

        If Identify fails they may not: days always work.
        """
        try:
            return "hh" in self.identify(retries=1).get("granularity", "")
        except (ProtocolError, RequestFailed):
            return False

    def formats(self, retries: int | None = None) -> list[OfferedFormat]:
        self._sickle.retries = retries
        names = ("metadataPrefix", "metadataNamespace", "schema")
        return [
            OfferedFormat(*((getattr(offer, name, "") or "").strip() for name in names))
            for offer in self._sickle.ListMetadataFormats()
        ]

    def sets(self, retries: int | None = None) -> list[OfferedSet]:
        self._sickle.retries = retries
        found: dict[str, OfferedSet] = {}
        try:
            for count, offer in enumerate(self._sickle.ListSets()):
                spec, name = (offer.xml.findtext(_OAI + tag, "").strip() for tag in ("setSpec", "setName"))
                found[spec] = OfferedSet(spec, " ".join(name.split()), _description(offer.xml))
                # Far more entries than distinct sets mean that the list loops.
                if count > min(2 * len(found) + 1000, _MOST_SETS):
                    break
        except ProtocolError as error:
            if error.code != "noSetHierarchy" and not found:
                raise
        return [offer for offer in found.values() if offer.spec]


def _description(element: etree._Element) -> str:
    holders = element.findall(_OAI + "setDescription")
    parts = [part for holder in holders for part in holder.iter("{*}description")] or holders
    return " ".join(" ".join(text for part in parts for text in part.itertext()).split())
