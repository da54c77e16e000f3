"""What each unit of a finding aid can be recognised by in a later version."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

from mapping.clues import Clues, clue, file_name, link_clues, pack_clues
from mapping.ids import short_hash
from mapping.schemas.ead.ids import Labels
from mapping.schemas.ead.units import Unit


def add_clues(
    units: list[Unit], aid: str, labels: Mapping[Unit, Labels], addresses: Callable[[Unit], list[str]]
) -> None:
    """Each unit must come after its parent."""
    families: dict[Unit | None, list[Unit]] = defaultdict(list)
    for unit in units:
        families[unit.parent].append(unit)
    # For each level, its place in the tree: by its own and its ancestors' titles, and by their positions.
    places: dict[Unit | None, tuple[str, str]] = {None: ("above", "above")}
    for parent, children in families.items():
        titled, counted = places[parent]
        titles = [labels[unit].title or labels[unit].date or "untitled" for unit in children]
        by_title = _numbered(titles)
        by_date = _numbered(
            [f"{title} {labels[unit].date}" for title, unit in zip(titles, children, strict=True)]
        )
        for position, unit in enumerate(children):
            links = addresses(unit)
            clues = Clues(
                is_top=parent is None,
                links=link_clues(links),
                title=clue(titles[position]),
                dated_place=clue(titled, by_date[position]),
                titled_place=clue(titled, by_title[position]),
                counted_place=clue(counted, by_title[position]),
                file=clue(file_name(links[0])) if links else 0,
                unitid=clue(labels[unit].unitid),
                xml_id=clue(unit.element.get("id", "")),
                finding_aid=clue(aid),
            )
            unit.clues = pack_clues(clues)
            if unit in families:
                name = by_title[position] if parent else ""  # the top is the top, whatever its title
                places[unit] = short_hash(titled, name), short_hash(counted, str(position))


def _numbered(names: list[str]) -> list[str]:
    """Each name with which one it is of how many like it, such as "Letter 2/5"."""
    totals = Counter(names)
    seen: Counter[str] = Counter()
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(f"{name} {seen[name]}/{totals[name]}")
    return numbered
