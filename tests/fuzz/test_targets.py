"""The fuzzing targets, on seeded changes to their seeds."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harvester.errors import Unreadable
from harvester.xml.parse import parse_document
from scheduler.schedule import read_schedule
from tests.fuzz.targets import SEEDS, TARGETS

AWKWARD = [
    b"<!--",
    b"]]>",
    b"&#xD800;",
    b"&#0;",
    b"\0",
    b'"',
    b"\xff",
    b"%00",
    b"9" * 30,
    "²٣İ\ufeff".encode(),
]
# Where to cut, how much, and what to put there.
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 12), st.sampled_from(AWKWARD) | st.binary(max_size=4)),
    max_size=3,
)


@pytest.mark.parametrize("name", TARGETS)
@settings(max_examples=100)
@given(data=st.data(), edits=EDITS)
def test_a_parser_keeps_its_promise_for_any_input(name, data, edits):
    content = data.draw(st.sampled_from(SEEDS[TARGETS[name]]))
    for place, length, inserted in edits:
        start = place % (len(content) + 1)
        content = content[:start] + inserted + content[start + length :]
    TARGETS[name](content)


@pytest.mark.parametrize("name", TARGETS)
def test_the_seeds_themselves_are_taken(name):
    """They hold what fuzzing has found."""
    for seed in SEEDS[TARGETS[name]]:
        TARGETS[name](seed)


def test_input_that_made_a_pattern_backtrack_without_end_is_refused():
    with pytest.raises(ValueError, match="no usable interval"):
        read_schedule("every " + "d " * 100 + "!")
    with pytest.raises(Unreadable):
        parse_document(b"<!DOCTYPE a [" + b"<!--" * 500_000 + b"]><a>&</a>")
