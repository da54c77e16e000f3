"""How originals and layers are written down. Stores in use depend on every byte of this."""

import threading
from typing import Final

import msgspec
import zstandard

from mapping.model import Layer, LayerName, Naming, Node, Statement
from store.errors import StoreError
from store.phrases import in_full, shortened

# Small records share most of their bytes, so the compressor is primed with them. The first byte of a
# blob names its primer: add a new one rather than change this.
_PRIMER: Final = "".join(
    [
        '<?xml version="1.0" encoding="UTF-8"?>\n<europeana:record xmlns:europeana="http://www.europeana.eu/schemas/ese/"',
        '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xsi:schemaLocation="',
        *(
            f"<{name}></{name}>"
            for prefix, names in {
                "europeana": "object provider type rights dataProvider isShownBy isShownAt",
                "skos": "prefLabel altLabel note",
                "dcterms": "alternative created extent isPartOf issued medium provenance spatial temporal",
                "dc": "contributor coverage creator date description format identifier language publisher "
                "relation rights source subject title type",
                "edm": "dataProvider provider type",
            }.items()
            for name in (f"{prefix}:{word}" for word in names.split())
        ),
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/"',
        ' xmlns:dcterms="http://purl.org/dc/terms/" xmlns:edm="http://www.europeana.eu/schemas/edm/"',
        ' xmlns:ore="http://www.openarchives.org/ore/terms/" xmlns:owl="http://www.w3.org/2002/07/owl#"',
        ' xmlns:skos="http://www.w3.org/2004/02/skos/core#" xmlns:foaf="http://xmlns.com/foaf/0.1/"',
        ' xmlns:wgs84_pos="http://www.w3.org/2003/01/geo/wgs84_pos#" xmlns:rdaGr2="http://rdvocab.info/ElementsGr2/"',
        ' xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">',
        *(
            f'<{kind} rdf:about="http://"></{kind}>'
            for kind in (
                "edm:Agent",
                "edm:Place",
                "skos:Concept",
                "edm:WebResource",
                "edm:ProvidedCHO",
                "ore:Aggregation",
            )
        ),
        *(
            f'<edm:{name} rdf:resource="https://"/>'
            for name in ("aggregatedCHO", "hasView", "isShownAt", "isShownBy", "object")
        ),
        '<edm:rights rdf:resource="http://creativecommons.org/licenses/by-nc-sa/4.0/publicdomain/mark/1.0/"/>',
        'http://rightsstatements.org/vocab/InC/1.0/ xml:lang="en"></rdf:RDF>',
    ]
).encode()
_FORMAT: Final = b"\x01"
SUPPRESSED: Final = "stook:Suppressed"
_threads = threading.local()
_encode: Final = msgspec.json.Encoder().encode
_decode_nodes: Final = msgspec.json.Decoder(list[Node]).decode
_decode_statements: Final = msgspec.json.Decoder(list[Statement]).decode
_decode_naming: Final = msgspec.json.Decoder(Naming).decode


class Corrupt(StoreError):
    """Compressed bytes are not as they were written."""


def _prepare() -> None:
    primer = zstandard.ZstdCompressionDict(_PRIMER, zstandard.DICT_TYPE_RAWCONTENT)
    _threads.decompress = zstandard.ZstdDecompressor(primer).decompress
    primer.precompute_compress(level=1)
    _threads.compress = zstandard.ZstdCompressor(1, primer, write_checksum=True).compress


def compress(data: bytes) -> bytes:
    if not hasattr(_threads, "compress"):
        _prepare()
    return _FORMAT + _threads.compress(data)  # type: ignore[no-any-return]


def decompress(blob: bytes) -> bytes:
    if not hasattr(_threads, "decompress"):
        _prepare()
    try:
        return _threads.decompress(blob[1:])  # type: ignore[no-any-return]
    except (zstandard.ZstdError, TypeError) as error:
        raise Corrupt("a stored original is damaged; run `stook db check`") from error


def _without_defaults(json: bytes) -> bytes:
    """Statements are arrays of six strings; trailing defaults are cut. No pattern can occur in a string."""
    return (
        json.replace(b',"","record","",""]', b"]")
        .replace(b',"record","",""]', b"]")
        .replace(b',"",""]', b"]")
    )


def to_json(value: object) -> str:
    return _without_defaults(_encode(value)).decode()


def encode_layer(layer: Layer, name: str) -> bytes:
    """In UTF-8, a list of [class, about, statements]: the proxy, the aggregation, then the related nodes."""
    aggregation_class = "edm:EuropeanaAggregation" if name == LayerName.EUROPEANA else "ore:Aggregation"
    nodes = [("ore:Proxy", "", layer.proxy), (aggregation_class, "", layer.aggregation), *layer.nodes]
    if layer.suppressed:
        nodes.append((SUPPRESSED, "", layer.suppressed))
    return shortened(_without_defaults(_encode(nodes)), name)


def decode_layer(stored: str) -> Layer:
    """Raises ValueError or TypeError if it is damaged."""
    if not isinstance(stored, str):
        raise TypeError("a layer is text")
    proxy, aggregation, *nodes = _decode_nodes(in_full(stored.encode()))
    suppressed = nodes.pop().statements if nodes and nodes[-1].kind == SUPPRESSED else []
    return Layer(proxy.statements, aggregation.statements, nodes, suppressed)


def decode_statements(stored: str) -> list[Statement]:
    return _decode_statements(stored)


def decode_naming(stored: str) -> Naming:
    return _decode_naming(stored)
