"""The export formats."""

from collections.abc import Callable
from typing import Final, NamedTuple

from mapping.model import Item
from mapping.writers.addresses import Address
from mapping.writers.edm import DECLARATION, write_external, write_internal
from mapping.writers.ese import write_ese, write_oai_dc
from mapping.writers.quads import Syntax, item_quads


class Format(NamedTuple):
    extension: str
    media_type: str
    write: Callable[[Item, Address], str]

    def document(self, item: Item, address: Address) -> str:
        """The item as a whole file. `write` gives the same without the XML declaration, for embedding."""
        declaration = DECLARATION if self.extension == "xml" else ""
        return declaration + self.write(item, address)


def _rdf(syntax: Syntax) -> Callable[[Item, Address], str]:
    """A writer for one RDF syntax. It imports rdflib only when it is used, because that is slow."""

    def write(item: Item, address: Address) -> str:
        from mapping.writers.rdf import serialise

        return serialise(item_quads(item, address), syntax)

    return write


FORMATS: Final = {
    "edm": Format("xml", "application/rdf+xml", write_external),
    "edm-internal": Format("xml", "application/rdf+xml", write_internal),
    "ese": Format("xml", "application/xml", write_ese),
    "oai_dc": Format("xml", "application/xml", write_oai_dc),
    "turtle": Format("ttl", "text/turtle", _rdf(Syntax.TURTLE)),
    "jsonld": Format("jsonld", "application/ld+json", _rdf(Syntax.JSONLD)),
    "nquads": Format("nq", "application/n-quads", _rdf(Syntax.NQUADS)),
}
