"""What a store holds, as the public API tells it. Any release can run this: python facts.py STORE"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from stook import Stook


def facts(db):
    found = {}
    with Stook(db, aggregator="Hub") as api, TemporaryDirectory() as scratch:
        for status in api.status():
            name = status["source"]
            api.export(name, Path(scratch, name))
            found[name] = {
                "is_held": status["health"] == "held",
                "last_run": status["last_run"]["status"],
                "items": {item["id"]: item["title"] for item in api.items(name)},
                "exports": {file.name: file.read_text("utf-8") for file in Path(scratch, name).glob("*.xml")},
            }
        found["searches"] = {
            word: [item["id"] for item in api.search(word)] for word in ("mühle", "enriched")
        }
    return found


if __name__ == "__main__":
    print(json.dumps(facts(sys.argv[1])))
