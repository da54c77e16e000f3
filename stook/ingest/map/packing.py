"""Turn a mapped item into what the store writes."""

from hashlib import sha256
from typing import Final

from mapping.delivered import Delivered, description
from mapping.ids import hash64, name_hash
from mapping.indexing.propagation import member_shares
from mapping.indexing.relations import FAR, item_links, periods
from mapping.indexing.words import index_words
from mapping.model import LAYERS, Item, ItemKind, Layer, first_value
from mapping.recognition import Described
from store.codec import encode_layer, to_json
from store.packed import Columns, Contents, Indexed, PackedItem

_LONGEST_TITLE: Final = 300


def pack(dataset: str, natural: str, item: Item, view: Delivered) -> PackedItem:
    layers = [encode_layer(layer, name) for layer, name in zip(_stored_layers(item), LAYERS, strict=False)]
    indexed = _indexed(dataset, item, view)
    columns = _columns(dataset, item, view, indexed.periods)
    digest = sha256(
        "".join((*layers, columns.naming, to_json((item.problems, item.place, item.kind)))).encode()
    )
    natural_path = f"{dataset}/{natural}"
    return PackedItem(
        natural=natural_path,
        path=natural_path if item.local_id == natural else f"{dataset}/{item.local_id}",
        named=item.naming.named,
        sound=item.is_delivered,
        digest=digest.digest()[:16],
        contents=Contents(columns, layers, indexed, item.problems),
        described=Described(natural, item.id_scheme, item.clues) if item.clues else None,
    )


def _stored_layers(item: Item) -> tuple[Layer, ...]:
    """A context level has only the provider's layer, and the aggregator's if a rule has changed it."""
    if item.kind != ItemKind.CONTEXT:
        return item.layers
    is_changed = item.aggregator.proxy or item.aggregator.aggregation or item.aggregator.suppressed
    return item.layers[: 2 if is_changed else 1]


def _indexed(dataset: str, item: Item, view: Delivered) -> Indexed:
    described = description(item)
    links = {
        (link.relation, name_hash(dataset, link.value)): link.value for link in item_links(item, described)
    }
    years = periods(item, described)
    return Indexed(
        words=index_words(item, described),
        links=[(*key, None if item.place else value) for key, value in links.items()],
        periods=years,
        collections=item.collections,
        shares=member_shares(view, years) if item.collections else [],
    )


def _columns(dataset: str, item: Item, view: Delivered, years: list[tuple[int, int]]) -> Columns:
    title = first_value(view.described, "dc:title")
    return Columns(
        name=name_hash(dataset, item.naming.about),
        kind=item.kind,
        naming=to_json(item.naming),
        title=(title or first_value(view.described, "dc:description"))[:_LONGEST_TITLE],
        title_hash=hash64(title[:255].lower()) if title and item.kind == ItemKind.ITEM else None,
        metadata_tier=None if item.kind == ItemKind.CONTEXT else item.metadata_tier,
        content_tier=item.content_tier,
        type=first_value(view.described, "edm:type") or None,
        rights=first_value(view.aggregation, "edm:rights")[:_LONGEST_TITLE] or None,
        year=next((year for period in years for year in period if abs(year) != FAR), None),
        kept_back=(item.valid and item.kept_back) or None,
    )
