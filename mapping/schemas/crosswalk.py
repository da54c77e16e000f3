"""The engine of every crosswalk: a table of rules, each from some elements to a property.

A table drives the mapper, names the origin of each value, and gives docs/reference/crosswalks.md.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Final, NamedTuple

from lxml.etree import _Element

from mapping.model import REFERENCE, TEXT, Item, Statement
from mapping.profile import INTERNAL, TAGGABLE
from mapping.uris import is_web_address

PROXY: Final = "provider proxy"
AGGREGATION: Final = "provider aggregation"
EUROPEANA_PROXY: Final = "Europeana proxy"
EUROPEANA_AGGREGATION: Final = "Europeana aggregation"
_PROPERTIES: Final = {
    PROXY: set(INTERNAL["ore:Proxy"]),
    AGGREGATION: {*INTERNAL["ore:Aggregation"], "edm:unstored"},
    EUROPEANA_PROXY: set(INTERNAL["ore:Proxy"]),
    EUROPEANA_AGGREGATION: set(INTERNAL["edm:EuropeanaAggregation"]),
}


class Value(NamedTuple):
    """What a rule takes from an element, where a plain text does not say enough."""

    text: str
    form: str | None = None  # None leaves the language to the element
    target: str = ""  # one of the rule's `others`, in place of its target
    basis: str = ""


Extractor = Callable[[_Element], Iterable[str | Value]]


@dataclass(frozen=True, slots=True)
class Rule:
    id: str  # stable: it is stored with every statement that the rule makes
    paths: tuple[str, ...]
    target: str
    extract: Extractor  # its docstring is shown on the crosswalk page
    inherit: str = ""  # "always", "default", or "all" for only under inherit=all
    others: tuple[str, ...] = ()
    place: str = PROXY

    def __post_init__(self) -> None:
        for target in (self.target, *self.others):
            if target not in _PROPERTIES[self.place]:
                raise ValueError(f"rule {self.id}: the {self.place} has no property {target}")


class Computed(NamedTuple):
    """A rule that looks beyond one element, so it is code. This is its row on the crosswalk page."""

    id: str
    source: str
    target: str
    how: str


class Crosswalk:
    def __init__(self, rules: Iterable[Rule], computed: Iterable[Computed]) -> None:
        self.rules, self.computed = tuple(rules), tuple(computed)
        self._by_path: dict[str, list[tuple[Rule, str]]] = {}
        for rule in self.rules:
            for path in rule.paths:
                origin = f"rule:{rule.id}" if path == rule.target else f"rule:{rule.id} ({path})"
                self._by_path.setdefault(path, []).append((rule, origin))

    def takes(self, path: str) -> bool:
        return path in self._by_path

    def apply(
        self, path: str, element: _Element, language: str = "", around: str = ""
    ) -> list[tuple[Rule, Statement]]:
        """What the rules for `path` make of an element.

        `language` is the element's own. `around` is that of the text round it, which holds for its
        descriptive words but not for its names, numbers and addresses.
        """
        made = []
        for rule, origin in self._by_path.get(path, ()):
            for value in rule.extract(element):
                text, form, target, basis = (value, None, "", "") if isinstance(value, str) else value
                target = target or rule.target
                if form is None:
                    form = _form(text, target, language, around) if language or around else TEXT
                made.append((rule, Statement(target, text, form, origin, basis)))
        return made


def _form(text: str, target: str, language: str, around: str) -> str:
    if language:
        return TEXT if target == "dc:language" else "@" + language
    return "@" + around if target in TAGGABLE and not is_web_address(text) else TEXT


def link(address: str, target: str = "", basis: str = "") -> Value:
    return Value(address, REFERENCE, target, basis)


def statements_at(item: Item, place: str) -> list[Statement]:
    layer = item.provider if place in (PROXY, AGGREGATION) else item.europeana
    return layer.proxy if place in (PROXY, EUROPEANA_PROXY) else layer.aggregation
