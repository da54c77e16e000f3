"""Items as the records and headers of OAI-PMH."""

from typing import Final

from harvester.oai.dates import read_datestamp, write_datestamp
from mapping.delivered import without_suppressed
from mapping.uris import is_uri, mend_address
from mapping.writers.edm import escape
from mapping.writers.formats import FORMATS
from stook.installation.app import App
from stook.installation.times import iso
from store import delivery, items, sources
from store.database import Connection, Row

OAI: Final = "http://www.openarchives.org/OAI/2.0/"
COLLECTIONS: Final = "collection"
# Fixed, so that identifiers survive a move to another host.
IDENTIFIER: Final = "oai:stook:"
Sets = dict[int, list[str]]  # the names of each item's collections


def tag(name: str, text: object) -> str:
    return f"<{name}>{escape(str(text))}</{name}>"


def sets_of(connection: Connection, rows: list[Row]) -> Sets:
    return delivery.collection_names(connection, [row.id for row in rows])


def records_text(app: App, connection: Connection, rows: list[Row], sets: Sets, prefix: str | None) -> str:
    """These items as records in a format, or as headers alone if there is no prefix."""
    live = [row for row in rows if prefix and not delivery.is_deleted(row)]
    found = items.load(connection, live, with_europeana=prefix != "edm")
    loaded = dict(zip((row.id for row in live), found, strict=True))
    parts = []
    for row in rows:
        specs = [COLLECTIONS if row.source == sources.COLLECTIONS_SOURCE else row.source]
        specs += [f"{COLLECTIONS}:{name}" for name in sets.get(row.id, ())]
        address = app.address(row)
        header = (
            ('<header status="deleted">' if delivery.is_deleted(row) else "<header>")
            + f"<identifier>{IDENTIFIER}{row.path}</identifier><datestamp>{address.changed}</datestamp>"
            + "".join(f"<setSpec>{spec}</setSpec>" for spec in specs)
            + "</header>"
        )
        if prefix and row.id in loaded:
            item = without_suppressed(loaded[row.id]) if prefix == "edm-internal" else loaded[row.id]
            header += (
                f"<metadata>{FORMATS[prefix].write(item, address)}"
                f"</metadata>{_provenance(row, item.naming.namespace)}"
            )
        parts.append(f"<record>{header}</record>\n" if prefix else header + "\n")
    return "".join(parts)


def _provenance(row: Row, namespace: str) -> str:
    remote = sources.is_remote(row.location)
    # A base URL's own query may hold a key, and a path says too much of this machine.
    origin = row.location.partition("?")[0] if remote else f"urn:x-stook:source:{row.source}"
    identifier = mend_address(row.identifier)
    moment = read_datestamp(row.datestamp)
    facts = (
        tag("baseURL", mend_address(origin))
        + tag("identifier", identifier if is_uri(identifier) else "")
        + tag("datestamp", write_datestamp(moment) if moment else iso(row.stamp))
        + tag("metadataNamespace", namespace)
    )
    return (
        f'<about><provenance xmlns="{OAI}provenance" '
        f'xsi:schemaLocation="{OAI}provenance {OAI}provenance.xsd">'
        f'<originDescription harvestDate="{iso(row.stamp)}" '
        f'altered="true">{facts}</originDescription></provenance></about>'
    )
