"""How many of the stored values a vocabulary will link, and why the others will not."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Final

from mapping.delivered import corrected_values
from mapping.enrichment.vocabulary import USUAL_PROPERTIES
from mapping.lexicon.folding import fold_label
from mapping.model import Node
from stook.installation.app import App
from stook.installation.numbers import counted
from store import items, sources

_MOST_ITEMS: Final = 20_000
_LINKABLE: Final = frozenset(name for names in USUAL_PROPERTIES.values() for name in names)
Entries = Sequence[tuple[Node, list[str]]]


@dataclass
class StoredValues:
    properties: dict[str, set[str]]  # by folded value, the properties in which it stands
    is_partial: bool


def stored_values(app: App, source_names: Sequence[str], predicates: Sequence[str]) -> StoredValues:
    """The texts that could be linked. Of a large store, the first items of each source are read."""
    found = StoredValues(defaultdict(set), is_partial=False)
    with app.db.read(snapshot=True) as connection:
        chosen = [one for one in sources.listed(connection) if not source_names or one.name in source_names]
        most = max(20, _MOST_ITEMS // max(len(chosen), 1))
        for source in chosen:
            batches = items.walk(connection, items.COUNTED, source_id=source.id, size=min(most, 500))
            for item in islice((item for rows in batches for item in items.load(connection, rows)), most):
                for s in corrected_values(item):
                    if not s.is_reference and (s.predicate in _LINKABLE or s.predicate in predicates):
                        found.properties[fold_label(s.value)].add(s.predicate)
            found.is_partial |= (
                sum(sources.item_counts(sources.census(connection, source.id)).values()) > most
            )
    return found


def likeliest_class(labels: Sequence[str], stored: StoredValues) -> str:
    """The class whose usual properties hold the most of these labels. Of equals, the first counts."""
    places = [stored.properties.get(fold_label(label), set()) for label in labels]
    return max(
        USUAL_PROPERTIES, key=lambda kind: sum(not own.isdisjoint(USUAL_PROPERTIES[kind]) for own in places)
    )


def forecast(entries: Entries, predicates: Sequence[str], stored: StoredValues) -> Iterator[str]:
    """Sentences for the operator."""
    by_label: dict[str, list[Node]] = defaultdict(list)
    for node, labels in entries:
        for label in set(map(fold_label, labels)) & stored.properties.keys():
            by_label[label].append(node)
    linked: Counter[str] = Counter()
    ambiguous: Counter[str] = Counter()
    elsewhere: Counter[str] = Counter()
    for label, nodes in by_label.items():
        for name in stored.properties[label]:
            fitting = sum(name in (predicates or USUAL_PROPERTIES[node.kind]) for node in nodes)
            (linked if fitting == 1 else ambiguous if fitting else elsewhere)[name] += 1
    seen = " in the items that were read, which are the first of each source" * stored.is_partial
    values = counted(linked.total(), "distinct value")
    yield f"{values} will link{seen}{': ' * bool(linked)}{_listed(linked)}."
    if elsewhere:
        why = "--property does not name them" if predicates else "the entries' class is not usual there"
        yield (
            f"{elsewhere.total():,} equal a label but will not link, because {why}: {_listed(elsewhere)}. "
            f"To link them, load it again with --property {elsewhere.most_common(1)[0][0]}, or a --class."
        )
    if ambiguous:
        yield f"{ambiguous.total():,} will not link, as two entries have their label: {_listed(ambiguous)}."
    used = {node.about for nodes in by_label.values() for node in nodes}
    if unused := [labels[0] for node, labels in entries if node.about not in used]:
        yield (
            f"No whole stored value equals {counted(len(unused), 'entry', 'entries')}, "
            f"such as {unused[0][:60]!r}. "
            "A list in one value must first be split by a rule."
        )


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count:,} in {name}" for name, count in counts.most_common())
