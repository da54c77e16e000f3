import json

from stook.ingest.run.checkpoint import Checkpoint

# As the first release stored it.
STORED = {
    "guard": {"delivered": 8},
    "harvest": {
        "query": ["https://example.org/oai", "edm", ""],
        "window": ["", ""],
        "listed": {"number": 2, "full": True, "arrived": 6, "repeated": 0, "doubtful": False},
        "position": {"windows": [["", ""]], "token": "page-3", "started": "2020-06-06T00:00:00Z", "size": 8},
    },
    "reingest": {"question": ["a1b2c3d4e5", ["oai:1"], False, False, True, False], "after": 40},
}


def test_a_checkpoint_of_the_first_release_is_read_and_written_alike():
    checkpoint = Checkpoint.from_stored(STORED)
    assert (checkpoint.harvest.position.token, checkpoint.reingest.question.stale) == ("page-3", True)
    assert json.loads(json.dumps(checkpoint.to_stored())) == STORED


def test_an_empty_checkpoint_is_not_stored():
    assert Checkpoint.from_stored(None).to_stored() is None
