"""A mend from the console: some rules for one source, and perhaps some settings."""

from dataclasses import dataclass, field

from stook.installation.app import App, Data
from stook.installation.errors import UsageError
from stook.installation.item_lists import ItemLists
from stook.jobs.try_rules import try_text
from stook.sources.manage import edit_in
from stook.sources.rule_sets import count_rules, save_in
from stook.sources.settings import checked_settings
from store import rule_sets
from store.database import Connection


@dataclass(frozen=True)
class Mend:
    rules: str = ""  # as TOML
    settings: Data = field(default_factory=dict)


def _own_set(connection: Connection, name: str) -> tuple[str, str]:
    """The name and text of the rule set that gathers a source's mends. It holds for no other source."""
    in_force = {row.name: row for row in rule_sets.in_force(connection)}
    set_name, number = f"{name[:52]}-mends", 1
    while set_name in in_force and in_force[set_name].sources != [name]:
        number += 1
        set_name = f"{name[:52]}-mends-{number}"
    return set_name, in_force[set_name].text if set_name in in_force else ""


def _checked(app: App, name: str, mend: Mend) -> int:
    """Returns the number of its rules."""
    checked_settings(app.source(name).settings, mend.settings)
    count = count_rules(mend.rules, "the rule")
    if not count and not mend.settings:
        raise UsageError("nothing was chosen; say what at least one value means")
    return count


def _joined(earlier: str, added: str) -> str:
    """A form that is sent twice adds its rules once."""
    return earlier if earlier.rstrip().endswith(added.strip()) else f"{earlier.rstrip()}\n\n{added}".lstrip()


def try_mend(app: App, name: str, mend: Mend, lists: ItemLists) -> Data:
    """As `try_rules`, with only the mend's own rules listed."""
    count = _checked(app, name, mend)
    with app.db.read() as connection:
        set_name, earlier = _own_set(connection, name)
    trial = try_text(app, _joined(earlier, mend.rules), name, set_name, changes=mend.settings, lists=lists)
    return trial | {"rules": trial["rules"][len(trial["rules"]) - count :]}


def save_mend(app: App, name: str, mend: Mend) -> None:
    """The source's items are stale afterwards."""
    _checked(app, name, mend)
    with app.db.write() as connection:
        if mend.settings:
            edit_in(connection, name, mend.settings)
        if mend.rules.strip():
            set_name, earlier = _own_set(connection, name)
            text = _joined(earlier, mend.rules)
            count_rules(text, f"the rule set {set_name}")
            save_in(connection, set_name, text, [name])
