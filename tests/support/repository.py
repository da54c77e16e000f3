"""An OAI-PMH repository on a real loopback socket, which misbehaves on request."""

import json
import threading
from base64 import urlsafe_b64decode, urlsafe_b64encode
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

from tests.support.records import edm


@dataclass
class Entry:
    identifier: str
    xml: str | None  # None is a deletion
    datestamp: str
    sets: tuple = ()


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    send: object = None  # writes the body itself


@dataclass
class Asked:
    arguments: dict
    headers: dict
    method: str
    path: str
    page: int | None = None  # of a list, from 0

    @property
    def verb(self):
        return self.arguments.get("verb")


class Server:
    """Answers every request by `self.answer`, and keeps the requests."""

    def __init__(self, answer=None, tls=None):
        self.asked = []
        self.released = threading.Event()
        self.answer = answer or self.answer
        outer = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                form = self.rfile.read(int(self.headers.get("content-length", 0))).decode()
                asked = Asked(
                    dict(parse_qsl(urlsplit(self.path).query) + parse_qsl(form)),
                    self.headers,
                    self.command,
                    self.path,
                )
                asked.body = form
                outer.asked.append(asked)
                reply = outer.answer(asked)
                with suppress(OSError):
                    self.send_response(reply.status)
                    length = {} if reply.send else {"Content-Length": len(reply.body)}
                    for name, value in (length | reply.headers).items():
                        self.send_header(name, str(value))
                    self.end_headers()
                    reply.send(self.wfile) if reply.send else self.wfile.write(reply.body)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self.server.socket = tls.wrap_socket(self.server.socket, server_side=True)
        self.port = self.server.server_port
        self.base = f"http{'s' * bool(tls)}://127.0.0.1:{self.port}"
        self.url = self.base + "/oai"
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.released.set()
        self.server.shutdown()
        self.server.server_close()


class Repository(Server):
    def __init__(self, count=0, page_size=3, tls=None):
        self.entries, self.page_size = [], page_size
        self.clock = datetime(2020, 6, 1, tzinfo=UTC)
        self.granularity, self.formats, self.sets = "YYYY-MM-DDThh:mm:ssZ", ["oai_dc", "edm"], {}
        self.announces_size, self.token_form = True, "{}"
        self.fault = lambda asked, reply: None  # may return another reply
        for number in range(count):
            self.put(str(number))
        self.wait_days(5)
        super().__init__(tls=tls)

    @property
    def now(self):
        return self.clock.strftime("%Y-%m-%dT%H:%M:%SZ")

    def wait_days(self, days):
        self.clock += timedelta(days=days)

    def put(self, name, xml=None, sets=(), title=None):
        self.vanish(name)
        self.entries.append(Entry(f"oai:{name}", xml or edm(name, title), self.now, sets))
        self.entries.sort(key=lambda entry: entry.identifier)

    def delete(self, name):
        self.put(name)
        self.entry(name).xml = None

    def vanish(self, name):
        self.entries = [entry for entry in self.entries if entry.identifier != f"oai:{name}"]

    def entry(self, name):
        return next(entry for entry in self.entries if entry.identifier == f"oai:{name}")

    def lists(self, verb="ListRecords"):
        return [asked for asked in self.asked if asked.verb == verb]

    def on_page(self, page, change, times=10**9, verb="ListRecords"):
        """Answer this page by `change(reply)`, so many times."""
        left = [times]

        def fault(asked, reply):
            if asked.verb == verb and asked.page == page and left[0]:
                left[0] -= 1
                return change(reply)

        self.fault = fault

    def envelope(self, content, status=200):
        text = (
            '<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.now}</responseDate><request>{self.url}</request>{content}</OAI-PMH>"
        )
        return Reply(
            text.encode("utf-8", "surrogateescape"), status, {"Content-Type": "text/xml; charset=utf-8"}
        )

    def error(self, code, status=200):
        return self.envelope(f'<error code="{code}">It is so.</error>', status)

    def written(self, entry, header_only=False):
        status = ' status="deleted"' * (entry.xml is None)
        sets = "".join(f"<setSpec>{spec}</setSpec>" for spec in entry.sets)
        header = (
            f"<header{status}><identifier>{escape(entry.identifier)}</identifier>"
            f"<datestamp>{entry.datestamp}</datestamp>{sets}</header>"
        )
        metadata = "" if entry.xml is None else f"<metadata>{entry.xml}</metadata>"
        return header if header_only else f"<record>{header}{metadata}</record>"

    def answer(self, asked):
        reply = self._proper(asked)
        return self.fault(asked, reply) or reply

    def _proper(self, asked):
        verb, arguments = asked.verb, asked.arguments
        if verb in ("ListRecords", "ListIdentifiers"):
            return self._list(asked)
        if verb == "Identify":
            content = (
                "<repositoryName>Test</repositoryName><deletedRecord>persistent</deletedRecord>"
                f"<granularity>{self.granularity}</granularity>"
            )
        elif verb == "ListMetadataFormats":
            content = "".join(
                f"<metadataFormat><metadataPrefix>{name}</metadataPrefix></metadataFormat>"
                for name in self.formats
            )
        elif verb == "ListSets":
            content = "".join(
                f"<set><setSpec>{spec}</setSpec><setName>{name}</setName><setDescription><d>{text}</d></setDescription></set>"
                for spec, (name, text) in self.sets.items()
            )
        else:
            content = next(
                (self.written(e) for e in self.entries if e.identifier == arguments.get("identifier")), ""
            )
        empty = "noSetHierarchy" if verb == "ListSets" else "idDoesNotExist"
        return self.envelope(f"<{verb}>{content}</{verb}>") if content else self.error(empty)

    def _list(self, asked):
        query, start = asked.arguments, 0
        if token := query.get("resumptionToken"):
            before, after = self.token_form.strip().split("{}")
            if not (token.startswith(before) and token.endswith(after)):
                return self.error("badResumptionToken")
            query, start = json.loads(urlsafe_b64decode(token[len(before) : len(token) - len(after)]))
        asked.page, asked.query = start // self.page_size, query
        since, until, spec = (query.get(name, "") for name in ("from", "until", "set"))
        if query["metadataPrefix"] not in self.formats:
            return self.error("cannotDisseminateFormat")
        if "hh" not in self.granularity and "T" in since + until:
            return self.error("badArgument")
        chosen = [
            entry
            for entry in self.entries
            if entry.datestamp >= since
            and entry.datestamp[: len(until)] <= until
            and (not spec or any(f"{s}:".startswith(f"{spec}:") for s in entry.sets))
        ]
        if not chosen:
            return self.error("noRecordsMatch")
        end = start + self.page_size
        token = (
            self.token_form.format(urlsafe_b64encode(json.dumps([query, end]).encode()).decode())
            if end < len(chosen)
            else ""
        )
        size = f' completeListSize="{len(chosen)}"' * self.announces_size
        listed = "".join(self.written(entry, asked.verb == "ListIdentifiers") for entry in chosen[start:end])
        return self.envelope(
            f"<{asked.verb}>{listed}<resumptionToken{size}>{escape(token)}</resumptionToken></{asked.verb}>"
        )


def with_body(change):
    return lambda reply: Reply(change(reply.body), reply.status, reply.headers)
