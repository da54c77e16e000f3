from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from scheduler.schedule import read_schedule


def upcoming(text, after, count, zone="UTC"):
    start = datetime.fromisoformat(after).replace(tzinfo=ZoneInfo(zone)).timestamp()
    return [
        f"{datetime.fromtimestamp(t, ZoneInfo(zone)):%a %d %H:%M %Z}"
        for t in read_schedule(text, zone).upcoming(start, count + 1)[1:]
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 3 * * 0", ["Sun 07 03:00", "Sun 14 03:00"]),
        ("0 3 * * 7", ["Sun 07 03:00", "Sun 14 03:00"]),
        ("0 3 * * 1", ["Mon 01 03:00", "Mon 08 03:00"]),
        ("0 0 3 * fri", ["Wed 03 00:00", "Fri 05 00:00"]),
        ("0 0 */2 * 5-7", ["Fri 05 00:00", "Sun 07 00:00"]),
        ("*/20 9 * * *", ["Mon 01 09:00", "Mon 01 09:20"]),
        ("@weekly", ["Sun 07 00:00", "Sun 14 00:00"]),
        ("every 6h", ["Mon 01 06:00", "Mon 01 12:00"]),
        ("Every 1 day 30 minutes", ["Tue 02 00:30", "Wed 03 01:00"]),
    ],
)
def test_unix_meaning(text, expected):
    assert upcoming(text, "2024-01-01", 2) == [f"{time} UTC" for time in expected]


def test_a_clock_change_neither_drops_nor_doubles_a_run():
    assert upcoming("30 2 * * *", "2024-03-30T12:00", 2, "Europe/Berlin") == [
        "Sun 31 03:30 CEST",
        "Mon 01 02:30 CEST",
    ]
    assert upcoming("30 2 * * *", "2024-10-26T12:00", 2, "Europe/Berlin") == [
        "Sun 27 02:30 CEST",
        "Mon 28 02:30 CET",
    ]
    assert upcoming("@hourly", "2024-10-27T01:30", 3, "Europe/Berlin") == [
        "Sun 27 02:00 CEST",
        "Sun 27 02:00 CET",
        "Sun 27 03:00 CET",
    ]
    assert upcoming("@hourly", "2024-03-31T01:30", 2, "Europe/Berlin") == [
        "Sun 31 03:00 CEST",
        "Sun 31 04:00 CEST",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "daily",
        "60 * * * *",
        "* * * *",
        "0 0 30 2 *",
        "*/0 * * * *",
        "5-1 * * * *",
        "every 0s",
        "every 2 months",
        "0 0 * * 8",
    ],
)
def test_a_bad_schedule_is_refused(text):
    with pytest.raises(ValueError, match=r"write|never"):
        read_schedule(text)


def test_failures_are_retried_ever_later():
    assert [read_schedule("@daily").retry_at(0, failures) for failures in (1, 2, 3, 99)] == [
        60,
        120,
        240,
        21600,
    ]
    assert [read_schedule("every 2s").retry_at(0, failures) for failures in (1, 2, 3)] == [2, 4, 8]
