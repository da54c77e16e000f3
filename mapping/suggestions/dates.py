"""Dates of scanning or upload, which many feeds give in dc:date beside the object's own."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Final

from mapping.dates.span import read_date
from mapping.dates.undated import says_no_date
from mapping.suggestions.facts import Facts
from mapping.suggestions.proposal import Proposal

_RECENT: Final = re.compile(r"(199[5-9]|20\d\d)(?:-\d\d){0,2}", re.ASCII)
_FEWEST_ITEMS: Final = 5
_YEARS_APART: Final = 20


class LateDates:
    """One record cannot show what such a date is. A source in which many have the same few years can."""

    def __init__(self) -> None:
        # By recent year: the items in which it follows a much earlier date, and those that it may truly date.
        self._late: dict[str, list[str]] = defaultdict(list)
        self._own: dict[str, list[str]] = defaultdict(list)

    def add(self, facts: Facts) -> None:
        years = {match[1] for date in facts.of("dc:date") if (match := _RECENT.fullmatch(date))}
        others = [date for date in facts.of("dc:date") if not _RECENT.fullmatch(date)]
        for year in years:
            if any(_is_long_before(date, int(year)) for date in (*others, *facts.of("dcterms:created"))):
                self._late[year].append(facts.local_id)
            elif not any(map(says_no_date, others)):
                self._own[year].append(facts.local_id)

    def proposals(self) -> Iterator[Proposal]:
        years = sorted(year for year, ids in self._late.items() if len(ids) > len(self._own[year]))
        late = [one for year in years for one in self._late[year]]
        if len(late) < _FEWEST_ITEMS:
            return
        reason = (
            f"dc:date has days or years of {', '.join(years)} beside much earlier dates. They look like "
            "those of scanning or upload, and Europeana would take them for the objects' own."
        )
        doubtful = [one for year in years for one in self._own[year]]
        if doubtful:
            reason += f" But {len(doubtful):,} items have no earlier date. Is none of them truly from then?"
        rule = {
            "name": "Drop dates of scanning",
            "on": "dc:date",
            "matches": rf"^({'|'.join(years)})(-\d\d){{0,2}}$",
            "remove": True,
        }
        yield Proposal(reason, [rule], is_a_question=bool(doubtful), items=late + doubtful)


def _is_long_before(date: str, year: int) -> bool:
    span = read_date(date)
    return bool(span and span.end and span.end.last[0] + _YEARS_APART <= year)
