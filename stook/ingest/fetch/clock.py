"""Whether the repository's clock can be trusted. One date from the future would leave a gap for good."""

from datetime import UTC, datetime, timedelta
from typing import Final

from harvester.oai.dates import read_datestamp, write_datestamp
from stook.ingest.fetch.plan import Plan
from store import records
from store.database import now

_LEAST_JUMP: Final = timedelta(minutes=10)
_TIME_ZONES: Final = timedelta(days=1)


def newest_datestamp(plan: Plan) -> datetime | None:
    with plan.run.app.db.read() as connection:
        written = records.latest_datestamps(connection, plan.run.source.id)
    return max(filter(None, map(read_datestamp, written)), default=None)


def jump_back(plan: Plan) -> str:
    """In words, how the clock has lost more time since the last harvest than the overlap covers; or ""."""
    source = plan.run.source
    before = read_datestamp(source.watermark or "")
    after = read_datestamp(plan.position.started)
    if not before or not after or before == after:
        return ""  # a clock that stands still moves no watermark
    # A resumed list began at a time that is not known here.
    passed = (
        0 if plan.is_resumed or not source.last_success else max(0, plan.run.started - source.last_success)
    )
    lost = (before - after) + timedelta(seconds=passed)
    if lost <= max(timedelta(hours=plan.run.settings.overlap_hours), _LEAST_JUMP):
        return ""
    return (
        f"the repository's clock has gone back: its responseDate was {write_datestamp(before)} "
        f"at the last harvest, and is {write_datestamp(after)} now"
    )


def is_ahead(plan: Plan, started: datetime) -> bool:
    """Whether the responseDate lies in the future. If datestamps do too, the clock is wrong but of use."""
    with plan.run.app.db.read() as connection:
        latest_possible = datetime.fromtimestamp(now(connection), UTC) + _TIME_ZONES
    if started <= latest_possible:
        return False
    newest = newest_datestamp(plan)
    return newest is None or newest <= latest_possible
