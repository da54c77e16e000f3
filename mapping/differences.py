"""What differs between two states of an item's layers."""

from collections.abc import Iterator, Sequence

from mapping.model import LAYERS, Layer, Statement


def placed_statements(layer: Layer) -> Iterator[tuple[str, Statement]]:
    """Each statement with what it is about: proxy, aggregation, or a node's own name."""
    yield from (("proxy", statement) for statement in layer.proxy)
    yield from (("aggregation", statement) for statement in layer.aggregation)
    yield from ((node.about, statement) for node in layer.nodes for statement in node.statements)
    yield from (("suppressed", statement) for statement in layer.suppressed)


def differences(old: Sequence[Layer], new: Sequence[Layer]) -> list[dict[str, str]]:
    """One row for each statement that was removed from a layer or added to it."""
    changes = []
    for name, before, after in zip(LAYERS, old, new, strict=True):
        earlier, later = (
            {(subject, s.triple): s for subject, s in placed_statements(layer)} for layer in (before, after)
        )
        for change, here, there in (("removed", earlier, later), ("added", later, earlier)):
            changes += [
                {
                    "change": change,
                    "layer": name,
                    "subject": key[0],
                    "property": s.predicate,
                    "value": s.value,
                    "language": s.language,
                }
                for key, s in here.items()
                if key not in there
            ]
    return changes
