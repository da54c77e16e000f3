"""Part-of and sequence links between a finding aid's items. No delivered link may dangle."""

from typing import Final

from mapping.model import REFERENCE, TEXT, Item, ItemKind, Node, Statement
from mapping.origins import HIERARCHY
from mapping.schemas.ead.units import Unit

# Real finding aids are under ten levels deep. The bound keeps mapping linear on any.
MOST_ANCESTORS: Final = 24


def _link(predicate: str, unit: Unit) -> Statement:
    return Statement(predicate, unit.local_id, REFERENCE, HIERARCHY)


class Linker:
    """Links each unit as it comes, to valid items only, since only those are delivered.

    Other levels are bridged, or described. A parent gains its parts later, so it is finished last.
    """

    def __init__(self, keep_context: bool) -> None:
        self.keep_context = keep_context
        # For each level: the one that its children link to, and the concepts that they must then carry.
        self.anchor: dict[Unit | None, Unit | None] = {None: None}
        self.chain: dict[Unit | None, list[Node]] = {None: []}
        self.stored: dict[Unit | None, Unit] = {}
        self.wholes: dict[Unit | None, Item] = {}
        self.last_delivered: dict[Unit | None, Unit] = {}
        self.last_stored: dict[Unit | None, Unit] = {}

    def link(self, unit: Unit, item: Item | None) -> None:
        above, stored_above = self.anchor[unit.parent], self.stored.get(unit.parent)
        delivered = item is not None and item.kind != ItemKind.CONTEXT and item.valid
        if item:
            before = self.last_stored.get(stored_above)
            item.place = (stored_above.local_id if stored_above else "", before.local_id if before else "")
            self.last_stored[stored_above] = unit
        if item and item.kind != ItemKind.CONTEXT:
            if above:
                item.provider.proxy.append(_link("dcterms:isPartOf", above))
                item.provider.nodes += self.chain[unit.parent]
            if above in self.last_delivered:
                item.provider.proxy.append(_link("edm:isNextInSequence", self.last_delivered[above]))
        if delivered:
            self.last_delivered[above] = unit
            if above in self.wholes:
                self.wholes[above].provider.proxy.append(_link("dcterms:hasPart", unit))
        if not unit.children:
            return
        if nearest := unit if item else stored_above:
            self.stored[unit] = nearest
        if item and delivered:
            self.anchor[unit], self.chain[unit], self.wholes[unit] = unit, [], item
        elif self.keep_context:
            self.anchor[unit], self.chain[unit] = unit, _extended(self.chain[unit.parent], unit, above)
        else:
            self.anchor[unit], self.chain[unit] = above, self.chain[unit.parent]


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
