"""Loops, forks and missing targets in part-of and sequence links."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Final, TypeVar

from mapping.model import REFERENCE, Node, Problem
from mapping.uris import is_absolute

Key = TypeVar("Key", bound=Hashable)
UPWARD: Final = ("dcterms:isPartOf", "skos:broader")
DOWNWARD: Final = ("dcterms:hasPart", "skos:narrower")
SEQUENCE: Final = "edm:isNextInSequence"
_STRUCTURAL: Final = frozenset({*UPWARD, *DOWNWARD, SEQUENCE})


def loop_closers(edges: Mapping[Key, Iterable[Key]]) -> Iterator[tuple[Key, Key]]:
    """One edge of every loop. Iterative, because a sequence may be a million long."""
    on_path: dict[Key, bool] = {}
    for root in edges:
        if root in on_path:
            continue
        on_path[root] = True
        path = [(root, iter(edges[root]))]
        while path:
            node, targets = path[-1]
            target = next(targets, None)
            if target is None:
                on_path[node] = False
                path.pop()
            elif target not in on_path:
                on_path[target] = True
                path.append((target, iter(edges.get(target, ()))))
            elif on_path[target]:
                yield node, target


def node_structure_problems(nodes: list[Node], own_names: Iterable[str]) -> list[Problem]:
    """Faults in the trees and sequences of one record's web resources, agents, places and so on."""
    links = [
        (node.about, s.predicate, s.value)
        for node in nodes
        for s in node.statements
        if s.predicate in _STRUCTURAL and s.form == REFERENCE
    ]
    if not links:
        return []
    known = {node.about for node in nodes}.union(own_names)
    # Links that all lead out of the record, to a thesaurus say, cannot be wrong in any way that shows here.
    if all(target not in known and name != SEQUENCE and is_absolute(target) for _, name, target in links):
        return []
    parents: dict[str, list[str]] = {}
    previous: dict[str, list[str]] = {}
    problems = []
    for about, predicate, target in links:
        if target not in known and not is_absolute(target):
            problems.append(Problem("hierarchy.missing-target", predicate, target, about))
        if predicate in DOWNWARD:
            parents.setdefault(target, []).append(about)
        else:
            (previous if predicate == SEQUENCE else parents).setdefault(about, []).append(target)
    for predicate, edges in ((UPWARD[0], parents), (SEQUENCE, previous)):
        problems += [Problem("hierarchy.cycle", predicate, to, at) for at, to in loop_closers(edges)]
    followers = Counter(target for targets in previous.values() for target in targets)
    return problems + [Problem("hierarchy.fork", SEQUENCE, name) for name, n in followers.items() if n > 1]
