"""One repository: requests, their errors, and what it offers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final
from urllib.parse import quote, urlsplit, urlunsplit

from lxml import etree

from harvester.errors import Passing, ProtocolError, RequestFailed
from harvester.http.transport import PASSING_STATUSES, Transport, status_error
from harvester.oai.response import Response
from harvester.oai.salvage import read_response
from harvester.records import Finding, Record

_ARGUMENTS: Final = ("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken")
_CODES: Final = {
    code.lower(): code
    for code in """badArgument badResumptionToken badVerb cannotDisseminateFormat idDoesNotExist
    noMetadataFormats noRecordsMatch noSetHierarchy""".split()
}
_OAI: Final = "{http://www.openarchives.org/OAI/2.0/}"
_MOST_SETS: Final = 100_000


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


class Client:
    def __init__(self, url: str, transport: Transport) -> None:
        self.url, self.transport, self.settings = base_url(url), transport, transport.settings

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
        if self.settings.method == "POST":
            reply = self.transport.fetch(self.url, query)
        else:
            reply = self.transport.fetch(f"{self.url}{'&' if '?' in self.url else '?'}{query}")
        try:
            response = read_response(reply.body, reply.charset)
        except Passing:
            if reply.status >= 300:
                raise status_error(reply.status, reply.retry_after) from None
            raise
        response.findings = [
            Finding(f.code, self.transport.without_secrets(f.detail)) for f in response.findings
        ]
        known = [(_CODES[code.lower()], text) for code, text in response.errors if code.lower() in _CODES]
        # A busy server's "no records" is not to be believed.
        if reply.status in PASSING_STATUSES and (
            reply.status != 500 or not known or known[0][0] == "noRecordsMatch"
        ):
            raise status_error(reply.status, reply.retry_after)
        if known and not response.records:
            code, text = min(known, key=lambda error: error[0] == "noRecordsMatch")
            if code != "noRecordsMatch":
                raise ProtocolError(code, self.transport.without_secrets(text))
            response.errors = [(code, text)]
        elif response.errors:
            raise Passing(self.transport.without_secrets(str(ProtocolError(*response.errors[0]))))
        elif reply.status >= 300:
            raise status_error(reply.status, reply.retry_after)
        elif verb == "GetRecord" and not response.records:
            raise Passing("the answer to GetRecord holds no record")
        elif response.verb != verb and not (response.records and verb == "GetRecord"):
            raise Passing(f"the answer to {verb} holds {response.verb or 'nothing'}")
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
        """Days always work, so a repository that will not say gets days."""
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
