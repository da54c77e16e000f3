"""Turn a mapped item into what the store writes."""

from hashlib import sha256

from mapping.delivered import Delivered, description
from mapping.ids import hash64, name_hash
from mapping.indexing.propagation import member_shares
from mapping.indexing.relations import FAR, item_links, periods
from mapping.indexing.words import index_words
from mapping.model import CONTEXT, ITEM, Item, first_value
from store.codec import encode_layer, to_json
from store.packed import PackedItem

_LONGEST_TITLE = 300


def pack(dataset: str, natural: str, item: Item, view: Delivered) -> PackedItem:
    described = description(item)
    is_context = item.kind == CONTEXT
    layers = [encode_layer(item.provider)]
    if not is_context:
        layers += [encode_layer(item.aggregator), encode_layer(item.europeana, "edm:EuropeanaAggregation")]
    naming = to_json(item.naming)
    links = {
        (link.relation, name_hash(dataset, link.value)): link.value for link in item_links(item, described)
    }
    years = periods(item, described)
    words = index_words(item, described)
    shares = member_shares(view, years) if item.collections else []
    title = first_value(view.described, "dc:title")
    digest = sha256("".join((*layers, naming, to_json((item.problems, item.place, item.kind)))).encode())
    return PackedItem(
        f"{dataset}/{natural}",
        f"{dataset}/{item.local_id}",
        name_hash(dataset, item.naming.about),
        item.naming.named,
        item.kind,
        item.valid,
        digest.digest()[:16],
        naming,
        layers,
        (title or first_value(view.described, "dc:description"))[:_LONGEST_TITLE],
        hash64(title[:255].lower()) if title and item.kind == ITEM else None,
        None if is_context else item.metadata_tier,
        item.content_tier,
        first_value(view.described, "edm:type") or None,
        first_value(view.aggregation, "edm:rights")[:_LONGEST_TITLE] or None,
        words,
        shares,
        item.collections,
        [(*key, None if item.place else value) for key, value in links.items()],
        years,
        next((year for period in years for year in period if abs(year) != FAR), None),
        item.problems,
    )
