"""A proposal: some rules with the reason for them, or a question that only a person can answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Any, Final

from mapping.toml_text import toml_pair, toml_table

RuleTable = dict[str, Any]  # a rule's keys, as in its file
_WIDTH: Final = 100


@dataclass(eq=False)
class Proposal:
    reason: str
    rules: list[RuleTable]
    # A question is written commented out. It brings its own items; a trial gives those of the others.
    is_a_question: bool = False
    items: list[str] = field(default_factory=list)  # their local ids
    errors: list[str] = field(default_factory=list)  # the items in which it mends an error
    harm: str = ""  # what it would do, for which it is commented out after all
    in_a_file: str = ""  # how to answer it in a file, where the console has a picker
    notes: list[str] = field(default_factory=list)  # further lines of comment
    example: dict[str, Any] | None = None  # the values before and after, in the first item that it changed

    @property
    def text(self) -> str:
        """The rules, as they are tried."""
        return "\n".join(map(_rule_text, self.rules))

    def written(self) -> str:
        """The rules under their comment."""
        gain = f"{len(self.items):,} item{'s' * (len(self.items) != 1)}"
        if self.errors:
            verb = "would mend" if self.is_a_question else "mends"
            gain += f", {len(self.errors):,} with an error that this {verb}"
        said = f"{'QUESTION, ' * self.is_a_question}{gain}: {self.reason} {self.in_a_file}".rstrip()
        said += f" It is commented out, because it would {self.harm}." * bool(self.harm)
        comment = "".join(f"# {line}\n" for line in (*wrap(said, _WIDTH), *self.notes))
        if not self.is_a_question and not self.harm:
            return comment + self.text
        return comment + "".join(f"# {line}".rstrip() + "\n" for line in self.text.split("\n")[:-1])

    def _properties(self, *keys: str) -> set[str]:
        values = (rule[key] for rule in self.rules for key in keys if key in rule)
        return {name for value in values for name in ([value] if isinstance(value, str) else value)}

    def depends_on(self, earlier: "Proposal") -> bool:
        """Whether one of the two changes a property that the other looks at."""
        return any(
            not one._changes().isdisjoint(other._properties("on", "when"))
            for one, other in ((self, earlier), (earlier, self))
        )

    def _changes(self) -> set[str]:
        in_place = {rule["on"] for rule in self.rules if rule.keys() & {"split", "remove", "replace", "move"}}
        return in_place | self._properties("set", "add", "move")


def _rule_text(rule: RuleTable) -> str:
    """A `lookup` gets a line for each entry, so that one can be changed or struck."""
    text = toml_table("rule", {key: value for key, value in rule.items() if key != "lookup"})
    if "lookup" in rule:
        text += "".join(f"lookup.{toml_pair(key, value)}\n" for key, value in rule["lookup"].items())
    return text


def by_gain(proposals: Sequence[Proposal]) -> list[Proposal]:
    """The biggest gain first, but each after those that it depends on. They come in an order that works."""
    placed: list[Proposal] = []

    def with_its_needs(proposal: Proposal) -> Iterator[Proposal]:
        for earlier in proposals[: proposals.index(proposal)]:
            if earlier not in placed and not proposal.is_a_question and proposal.depends_on(earlier):
                yield from with_its_needs(earlier)
        yield proposal

    for proposal in sorted(proposals, key=lambda one: (-len(one.errors), -len(one.items))):
        if proposal not in placed:
            for one in with_its_needs(proposal):
                placed.append(one)
    return placed
