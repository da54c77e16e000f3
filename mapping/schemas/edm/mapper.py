"""Sort the nodes of an EDM document into one draft per object, and each into its layers."""

import re
from collections.abc import Iterable
from typing import Final

from lxml.etree import _Element
from msgspec.structs import replace

from mapping.ids import deliverable_about, local_id
from mapping.model import (
    REFERENCE,
    Item,
    ItemKind,
    Layer,
    MappingError,
    Naming,
    Node,
    Problem,
    Statement,
    blank_label,
    first,
    first_value,
    is_blank,
    values,
)
from mapping.namespaces import RDF, expand
from mapping.schemas.dublin_core import add_edm_conditions, add_type
from mapping.schemas.edm.flat import read_flat
from mapping.schemas.privacy import private_parts, remove
from mapping.uris import is_absolute, mend_uri

_AGGREGATIONS: Final = ("ore:Aggregation", "edm:EuropeanaAggregation")
_ENTITIES: Final = ("edm:Agent", "edm:Place", "edm:TimeSpan", "skos:Concept")
_OWNER: Final = {"ore:Proxy": "ore:proxyFor", **dict.fromkeys(_AGGREGATIONS, "edm:aggregatedCHO")}
# Stook writes these anew, with its own addresses.
_STRUCTURE: Final = frozenset(
    {"edm:aggregatedCHO", "edm:europeanaProxy", "ore:proxyFor", "ore:proxyIn", "ore:lineage"}
)
_COLLECTION_CLASSES: Final = (expand("dcmitype:Collection"), expand("edm:Collection"))
_EUROPEANA_ID: Final = re.compile(r"(?:.*/item)?/[^/]+/([^/]+)")


def map_edm(record: _Element, default_type: str = "") -> list[Item]:
    """One draft for each edm:ProvidedCHO of the record. Raises MappingError if it has none."""
    problems: list[Problem] = []
    nodes = read_flat(record, problems) if record.tag == RDF + "RDF" else None
    # A privacy mark is an attribute that EDM lacks, so a record that reads cleanly has none.
    may_have_private_parts = nodes is None or bool(problems)
    if may_have_private_parts and (marked := [e for e in private_parts(record) if e is not record]):
        remove(record, marked)
        return map_edm(record, default_type)
    if nodes is None:
        from mapping.schemas.edm.nested import read_nested

        problems = []
        nodes = read_nested(record, problems)
    _name_blank_entities(nodes, problems)
    objects = _objects(nodes)
    others = [node for node in nodes if node.kind != "edm:ProvidedCHO"]
    shares = [others] if len(objects) == 1 else _share_out(objects, others)
    items = [_draft(cho, share) for cho, share in zip(objects, shares, strict=True)]
    items[0].problems += problems
    for item in items:
        add_type(item, default_type)
        add_edm_conditions(item)
    return items


def _name_blank_entities(nodes: list[Node], problems: list[Problem]) -> None:
    """Give a name to each agent, place, time span and concept that has none.

    EDM XML has no blank nodes, and a creator must not be lost for lack of a URI.
    """
    names = {
        n.about: "#unnamed-" + blank_label(n.about)
        for n in nodes
        if is_blank(n.about) and n.kind in _ENTITIES
    }
    for node in nodes if names else ():
        if node.about in names:
            problems.append(Problem("repair.uri", node.kind, node.about, names[node.about]))
            node.about = names[node.about]
        node.statements = [
            replace(s, value=names[s.value]) if s.is_reference and s.value in names else s
            for s in node.statements
        ]


def _objects(nodes: list[Node]) -> list[Node]:
    """The record's ProvidedCHOs, with the descriptions of the same one merged."""
    objects: dict[str, Node] = {}
    for node in nodes:
        if node.kind == "edm:ProvidedCHO":
            if is_blank(node.about) or not node.about.strip():
                raise MappingError("an edm:ProvidedCHO has no rdf:about, so the object has no id")
            if objects.setdefault(node.about, node) is not node:
                objects[node.about].statements += node.statements
    if not objects:
        # The object may be typed by a subclass of its provider's own, or not at all.
        named = {first_value(n.statements, "edm:aggregatedCHO") for n in nodes if n.kind in _AGGREGATIONS}
        for node in nodes:
            if node.about in named and node.kind not in _OWNER and not is_blank(node.about):
                if node.kind != "rdf:Description":
                    node.statements.append(Statement("rdf:type", expand(node.kind), REFERENCE))
                node.kind = "edm:ProvidedCHO"
                objects[node.about] = node
    if not objects:
        raise MappingError("the RDF has no edm:ProvidedCHO")
    return list(objects.values())


def _references(statements: Iterable[Statement]) -> list[str]:
    return [s.value for s in statements if s.form == REFERENCE]


def _reachable(start: list[str], by_about: dict[str, list[Node]]) -> dict[int, Node]:
    """The nodes that the names in `start` lead to, directly or through others, by their `id()`."""
    found: dict[int, Node] = {}
    for about in start:  # grows as it is walked
        for node in by_about.get(about, ()):
            if id(node) not in found:
                found[id(node)] = node
                start += _references(node.statements)
    return found


def _share_out(objects: list[Node], others: list[Node]) -> list[list[Node]]:
    """Give each object its aggregations and proxies, and the nodes that these lead to."""
    attached: dict[str, list[Node]] = {cho.about: [] for cho in objects}
    by_about: dict[str, list[Node]] = {}
    for node in others:
        if node.kind in _OWNER:
            owners = values(node.statements, _OWNER[node.kind])
        else:
            by_about.setdefault(node.about, []).append(node)
            owners = _references(node.statements)
        for owner in dict.fromkeys(owners):
            attached.get(owner, []).append(node)
    shares = []
    for cho in objects:
        own = attached[cho.about]
        start = _references(s for node in (cho, *own) for s in node.statements)
        shares.append({id(node): node for node in own} | _reachable(start, by_about))
    # What nothing leads to goes with the first object rather than being lost.
    placed = {key for share in shares for key in share}
    shares[0] |= {id(node): node for node in others if id(node) not in placed}
    return [[Node(n.kind, n.about, list(n.statements)) for n in share.values()] for share in shares]


def _draft(cho: Node, nodes: list[Node]) -> Item:
    item = Item(Naming(cho.about), local_id="", provider=Layer())
    for statement in cho.statements:
        enriched = statement.mark and statement.predicate != "edm:pid"
        (item.aggregator if enriched else item.provider).proxy.append(statement)
    layer_of = _sort_proxies(item, [node for node in nodes if node.kind == "ore:Proxy"])
    for node in nodes:
        if node.kind in _AGGREGATIONS:
            _sort_aggregation(item, node, layer_of.get(node.about), internal=bool(layer_of))
        elif node.kind == "dqv:QualityAnnotation":
            item.problems.append(
                Problem("edm.superseded", node.kind, first_value(node.statements, "oa:hasBody"))
            )
        elif node.kind != "ore:Proxy" and node.about:
            item.provider.nodes.append(node)
    if item.aggregator.proxy or item.europeana.proxy:
        _sort_nodes(item)
    _name(item, internal=bool(layer_of))
    if any(
        s.value in _COLLECTION_CLASSES and s.predicate in ("rdf:type", "dc:type") for s in item.provider.proxy
    ):
        item.kind = ItemKind.COLLECTION
    return item


def _sort_proxies(item: Item, proxies: list[Node]) -> dict[str, Layer]:
    """Put each proxy's statements in its layer. Returns the layer of each aggregation that a proxy is in."""
    layer_of: dict[str, Layer] = {}
    for proxy in proxies:
        if first_value(proxy.statements, "edm:europeanaProxy").strip() in ("true", "1"):
            layer = item.europeana
        elif first(proxy.statements, "ore:lineage"):
            layer = item.aggregator
        else:
            layer = item.provider
        layer.proxy += [s for s in proxy.statements if s.predicate not in _STRUCTURE]
        layer_of |= dict.fromkeys(values(proxy.statements, "ore:proxyIn") or [""], layer)
    return layer_of


def _sort_aggregation(item: Item, node: Node, layer: Layer | None, *, internal: bool) -> None:
    """Put an aggregation's statements in its layer. `internal` says that the record has proxies."""
    if node.kind == "edm:EuropeanaAggregation":
        layer = item.europeana
    elif layer is None:
        layer = item.aggregator if "/aggregation/aggregator/" in node.about else item.provider
    if layer is item.provider and layer.aggregation:
        item.provider.nodes.append(node)
        return
    layer.aggregation += [
        s
        for s in node.statements
        if s.predicate not in _STRUCTURE and s.predicate != "dqv:hasQualityAnnotation"
    ]
    is_the_providers_own = layer is item.provider and not internal
    if is_the_providers_own and not is_blank(node.about):
        item.naming.aggregation = mend_uri(node.about)
        aggregated = first(node.statements, "edm:aggregatedCHO")
        if aggregated and aggregated.is_reference and aggregated.value.strip() not in ("", item.naming.about):
            item.naming.aggregated = mend_uri(aggregated.value.strip())
            item.problems.append(Problem("edm.aggregated-differs", "edm:aggregatedCHO", aggregated.value))


def _sort_nodes(item: Item) -> None:
    """Move each node to the first layer that leads to it. If none does, it stays with the provider."""
    nodes = item.provider.nodes
    item.provider.nodes = []
    by_about: dict[str, list[Node]] = {}
    for node in nodes:
        by_about.setdefault(node.about, []).append(node)
    reached = [
        (layer, _reachable(_references([*layer.proxy, *layer.aggregation]), by_about))
        for layer in item.layers
    ]
    for node in nodes:
        next((layer for layer, found in reached if id(node) in found), item.provider).nodes.append(node)


def _name(item: Item, *, internal: bool) -> None:
    """Give the item its local id, and the rdf:about under which it is delivered."""
    about = original = item.naming.about
    # Europeana replaces the provider's name for an object, and keeps it on its own proxy.
    if internal and (match := _EUROPEANA_ID.fullmatch(about)):
        about = first_value(item.europeana.proxy, "dc:identifier").strip() or match[1]
        if is_absolute(original) and about != original:
            item.europeana.proxy.append(Statement("owl:sameAs", original, REFERENCE))
    item.local_id = local_id(about)
    item.naming.about = deliverable_about(about)
    if item.naming.about != about:
        item.problems.append(Problem("repair.uri", "edm:ProvidedCHO", about, item.naming.about))
