"""A loopback repository of named objects, and the troubles that it can have during one harvest."""

import re
import threading
from datetime import timedelta

from tests.support.records import CC0, edm
from tests.support.repository import Entry, Reply, Repository, with_body

OWN = "abcdefg"  # each has an identifier of its own
SHARING = "xyz"  # these have one identifier between them
NAMES = OWN + SHARING


class Provider(Repository):
    def __init__(self):
        self.listed = {}  # name -> its state, or None for a deleted header
        self._entry_of = {}
        super().__init__(page_size=3)

    def record_of(self, name, state):
        return edm(name, state.title, rights=CC0 if state.has_rights else "")

    def set(self, name, state):
        self.listed[name] = state
        xml = state and self.record_of(name, state)
        self.clock += timedelta(seconds=1)
        self._entry_of[name] = Entry(f"oai:{name}" if name in OWN else "oai:shared", xml, self.now)
        self._changed()

    def forget(self, name):
        """The record goes, and no deleted header says so."""
        self.listed.pop(name, None)
        self._entry_of.pop(name, None)
        self._changed()

    def _changed(self):
        self.entries = [self._entry_of[name] for name in sorted(self._entry_of)]
        # Tokens hold offsets, which a change would shift, so the earlier ones are refused.
        self.clock += timedelta(seconds=1)
        self.token_form = f"{self.now}-{{}}"

    def behave(self):
        self.fault = lambda asked, reply: None
        self.entries = [self._entry_of[name] for name in sorted(self._entry_of)]
        self.asked.clear()

    def was_asked_for_dates(self):
        return any("from" in asked.query for asked in self.lists() if asked.page is not None)

    def fail_at(self, page):
        self.on_page(page, lambda _: Reply(b"", 503))

    def end_lists_at(self, page, verbs):
        """The page has no token, though more records should follow."""
        cut = with_body(lambda body: re.sub(rb"(<resumptionToken[^>]*>)[^<]*", rb"\1", body))
        self.fault = lambda asked, reply: cut(reply) if asked.verb in verbs and asked.page == page else None

    def repeat(self, name, state, older_first):
        """Edit a record, and list it both as it was and as it is. The announced size counts it once."""
        older = self._entry_of[name]
        self.set(name, state)
        self.entries.insert(0 if older_first else len(self.entries), older)

        def counted_once(asked, reply):
            if asked.page is None:
                return None
            twice = older.datestamp >= asked.query.get("from", "")
            size = re.compile(rb'(?<=completeListSize=")\d+')
            return with_body(lambda body: size.sub(lambda n: b"%d" % (int(n[0]) - twice), body))(reply)

        self.fault = counted_once

    def stop_at(self, page, control):
        """Stop the run when it asks for this page, once the pages before it are stored."""
        progress, counts = threading.Condition(), {"sent": 0, "seen": 0}

        def note_progress(seen, _total):
            with progress:
                counts["seen"] = seen
                progress.notify_all()

        def stop(asked, reply):
            if asked.verb == "ListRecords" and asked.page == page:
                with progress:
                    progress.wait_for(lambda: counts["seen"] >= counts["sent"], timeout=10)
                control.stop.set()
            counts["sent"] += reply.body.count(b"<record>")

        control.progress, self.fault = note_progress, stop
