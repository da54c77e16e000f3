"""The model-based test with two actors. STOOK_TEST_MINUTES=15 makes it longer, with a new seed each time."""

import os
import time
from collections import Counter

import pytest

from tests.conftest import needed
from tests.model.two_actors import TwoActors

ROUNDS = 10
# Functions without which two actors would lose something.
SAFEGUARDS = (
    "store.sources.next_edition",
    "store.owed.note",
    "stook.sources.manage.update_exposure",
    "store.known_ids.add",
)


def test_two_actors_that_are_killed_at_random_lose_nothing(app, stack):
    minutes = float(os.environ.get("STOOK_TEST_MINUTES", 0))
    seed = int(os.environ.get("STOOK_TEST_SEED", time.time() if minutes else 1))
    print("seed", seed)
    actors, deadline = TwoActors(app, stack, seed), time.monotonic() + minutes * 60
    while len(actors.done) < 2 * ROUNDS or time.monotonic() < deadline:
        actors.round()
    actors.finish()
    outcomes = Counter(deed.outcome for deed in actors.done)
    print(outcomes)
    assert outcomes["done"] and outcomes["killed"]


@pytest.mark.parametrize("safeguard", SAFEGUARDS)
def test_a_safeguard_that_is_taken_out_is_missed(lite, stack, safeguard):
    needed("STOOK_TEST_HISTORIES")
    lite.stays_sound = False
    actors = TwoActors(lite, stack, 1, planted_fault=safeguard)
    with pytest.raises(AssertionError):
        for _ in range(1000):
            actors.round()
