"""Turn a mapped item into what the store writes."""

from collections.abc import Iterable, Iterator
from hashlib import sha256
from typing import Final

from mapping.completion import Result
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
_ITEMS_IN_TURN: Final = 20


def pack_in_steps(dataset: str, steps: Iterable[Result | None]) -> Iterator[PackedItem | None]:
    """Pack the items of `in_steps`, several at each stage, and pause wherever they or a stage does."""
    waiting = []
    for result in steps:
        if result is None:
            yield None
            continue
        waiting.append(result)
        if len(waiting) == _ITEMS_IN_TURN:
            yield from _pack_all(dataset, waiting)
            waiting = []
    yield from _pack_all(dataset, waiting)


def _pack_all(dataset: str, results: list[Result]) -> Iterator[PackedItem | None]:
    yield None
    indexed = [_indexed(dataset, item, view) for _, item, view in results]
    yield None
    for result, its_own in zip(results, indexed, strict=True):
        yield _pack(dataset, *result, its_own)


def _pack(dataset: str, natural: str, item: Item, view: Delivered, indexed: Indexed) -> PackedItem:
    layers = [encode_layer(layer, name) for layer, name in zip(_stored_layers(item), LAYERS, strict=False)]
    columns = _columns(dataset, item, view, indexed.periods)
    digest = sha256(b"".join(layers))
    digest.update((columns.naming + to_json((item.problems, item.place, item.kind))).encode())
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
