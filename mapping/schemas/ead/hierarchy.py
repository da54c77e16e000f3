"""Part-of and sequence links between a finding aid's items. No delivered link may dangle."""

from typing import Final

from mapping.model import CONTEXT, REFERENCE, TEXT, Node, Statement
from mapping.origins import HIERARCHY
from mapping.schemas.ead.units import Unit

# Real finding aids are under ten levels deep. The bound keeps mapping linear on any.
MOST_ANCESTORS: Final = 24


def _link(predicate: str, unit: Unit) -> Statement:
    return Statement(predicate, unit.local_id, REFERENCE, HIERARCHY)


def _delivered(unit: Unit) -> bool:
    return unit.item is not None and unit.item.kind != CONTEXT and unit.item.valid


def link_units(units: list[Unit], keep_context: bool) -> None:
    """Link to valid items only, since only those are delivered. Other levels are bridged, or described."""
    # For each level: the one that its children link to, and the concepts that they must then carry.
    anchor: dict[Unit | None, Unit | None] = {None: None}
    chain: dict[Unit | None, list[Node]] = {None: []}
    stored: dict[Unit | None, Unit | None] = {None: None}
    last_delivered: dict[Unit | None, Unit] = {}
    last_stored: dict[Unit | None, Unit] = {}
    for unit in units:
        item, above, stored_above = unit.item, anchor[unit.parent], stored[unit.parent]
        stored[unit] = unit if item else stored_above
        if item:
            before = last_stored.get(stored_above)
            item.place = (stored_above.local_id if stored_above else "", before.local_id if before else "")
            last_stored[stored_above] = unit
        if item and item.kind != CONTEXT:
            if above:
                item.provider.proxy.append(_link("dcterms:isPartOf", above))
                item.provider.nodes += chain[unit.parent]
            if above in last_delivered:
                item.provider.proxy.append(_link("edm:isNextInSequence", last_delivered[above]))
        if _delivered(unit):
            last_delivered[above] = unit
            if above and above.item and _delivered(above):
                above.item.provider.proxy.append(_link("dcterms:hasPart", unit))
            anchor[unit], chain[unit] = unit, []
        elif keep_context and unit.children:
            anchor[unit], chain[unit] = unit, _extended(chain[unit.parent], unit, above)
        else:
            anchor[unit], chain[unit] = above, chain[unit.parent]


def _extended(chain: list[Node], unit: Unit, above: Unit | None) -> list[Node]:
    broader = above.local_id if above else ""
    if len(chain) == MOST_ANCESTORS:
        chain = chain[1:]
        broader = chain[0].about
    facts = [Statement("skos:prefLabel", unit.title or unit.level or "unit", TEXT, "rule:ead.ancestor")]
    if unit.unitid:
        facts.append(Statement("skos:notation", unit.unitid, TEXT, "rule:ead.identifier"))
    if broader:
        facts.append(Statement("skos:broader", broader, REFERENCE, HIERARCHY))
    return [Node("skos:Concept", unit.local_id, facts), *chain]
